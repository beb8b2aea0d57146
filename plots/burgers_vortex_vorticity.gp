# The vortex's vorticity, v_x - u_y.
# Reads: burgers_vortex.csv burgers_vortex_snapshots.csv
call 'plots/shared/style.gp' ARG1
data = 'results/burgers_vortex_snapshots.csv'
quantities = 'vorticity'
sample(q) = column(q)
name(q) = 'Vorticity'
signed = 1
load 'plots/shared/snapshots.gp'
