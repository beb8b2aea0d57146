# Load this after setting labels = ARG2 and numbers = ARG3. Labels lie between tabs, and are
# the user's text: show them with noenhanced, and never pass them on as arguments of a call.
after_tab(text) = text[strstrt(text, "\t") + 1:]
from_tab(text, k) = k == 0 ? text : from_tab(after_tab(text), k - 1)
label(k) = from_tab(labels, k)[1:strstrt(from_tab(labels, k), "\t") - 1]
number(k) = real(word(numbers, k))

# The command for a y axis that holds these values, and does not magnify their rounding.
margin_of(low, high) = max(0.06 * (high - low), max(1e-4 * abs(high), high == 0 && low == 0))
range_around(low, high) = \
    sprintf('set yrange [%.15e:%.15e]', low - margin_of(low, high), high + margin_of(low, high))
