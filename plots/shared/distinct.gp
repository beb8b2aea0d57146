# call 'distinct.gp' COLUMN: sets `found` to the different values in that column of `data`, as words.
found = ''
stats [*:*] [*:*] data using (found = with_word(found, strcol(ARG1)), 0) nooutput
