#include "problem/formula/place.h"

enum { LONGEST_SHOWN_LINE = 100 };

/* From 1, in characters. */
static int column_of(source_place place)
{
    int column = 1;
    for (const char *c = place.text; c < place.at; c++)
        column += !continues_character(*c);
    return column;
}

void add_place(source_place place, steklov_error *error)
{
    explain(error, steklov_error_cause(error), "%s:%zu:%d: %s", place.origin, place.line,
            column_of(place), error->message);
}

void add_marked_place(source_place place, steklov_error *error)
{
    add_place(place, error);
    const size_t length = strlen(place.text);
    const size_t added = length + (size_t)column_of(place) + 2 * strlen("\n    ");
    if (length == 0 || length > LONGEST_SHOWN_LINE ||
        strlen(error->message) + added >= sizeof error->message - 1)
        return;
    char line[LONGEST_SHOWN_LINE + 1] = "";
    memcpy(line, place.text, length);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)line[i] < ' ')
            line[i] = ' ';
    explain(error, steklov_error_cause(error), "%s\n    %s\n    %*s", error->message, line,
            column_of(place), "^");
}
