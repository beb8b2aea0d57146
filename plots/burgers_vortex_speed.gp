# The vortex's speed, which shows its front.
# Reads: burgers_vortex.csv burgers_vortex_snapshots.csv
call 'plots/shared/style.gp' ARG1
data = 'results/burgers_vortex_snapshots.csv'
quantities = 'speed'
sample(q) = sqrt(column('u')**2 + column('v')**2)
name(q) = 'Speed'
signed = 0
load 'plots/shared/snapshots.gp'
