# The modulus of the reference solution.
# Reads: schrodinger_nonanalytic.csv schrodinger_nonanalytic_snapshots.csv
call 'plots/shared/style.gp' ARG1
data = 'results/schrodinger_nonanalytic_snapshots.csv'
quantities = 'modulus'
sample(q) = column(q)
name(q) = '|{/:Italic u}|'
signed = 0
load 'plots/shared/snapshots.gp'
