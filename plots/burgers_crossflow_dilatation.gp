# The cross flow's dilatation, u_x + v_y.
# Reads: burgers_crossflow.csv burgers_crossflow_snapshots.csv
call 'plots/shared/style.gp' ARG1
data = 'results/burgers_crossflow_snapshots.csv'
quantities = 'dilatation'
sample(q) = column(q)
name(q) = 'Dilatation'
signed = 1
load 'plots/shared/snapshots.gp'
