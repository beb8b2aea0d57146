# The two components of the vortex's velocity.
# Reads: burgers_vortex.csv burgers_vortex_snapshots.csv
call 'plots/shared/style.gp' ARG1
data = 'results/burgers_vortex_snapshots.csv'
quantities = 'u v'
sample(q) = column(q)
name(q) = 'Velocity {/:Italic ' . q . '}'
signed = 1
load 'plots/shared/snapshots.gp'
