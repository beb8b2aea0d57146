# The cross flow's velocity in x; a quarter turn gives that in y.
# Reads: burgers_crossflow.csv burgers_crossflow_snapshots.csv
call 'plots/shared/style.gp' ARG1
data = 'results/burgers_crossflow_snapshots.csv'
quantities = 'u'
sample(q) = column(q)
name(q) = 'Velocity {/:Italic u}'
signed = 1
load 'plots/shared/snapshots.gp'
