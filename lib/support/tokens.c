#include "support/tokens.h"

#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_NUMBER = 400 };

/* In any locale. */
static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Longer spellings come first. */
static token read_sign(const char *text)
{
    static const struct {
        const char *spelling;
        int kind;
        double value;
    } signs[] = {{"**", '^', 0},
                 {"\u2212", '-', 0},
                 {"\u2013", '-', 0},
                 {"\u2010", '-', 0},
                 {"\u2011", '-', 0},
                 {"\u00d7", '*', 0},
                 {"\u00b7", '*', 0},
                 {"\u22c5", '*', 0},
                 {"\u2217", '*', 0},
                 {"\u00f7", '/', 0},
                 {"\u00b2", TOKEN_RAISED, 2},
                 {"\u00b3", TOKEN_RAISED, 3},
                 {"\u2074", TOKEN_RAISED, 4}};
    for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
        if (strncmp(text, signs[k].spelling, strlen(signs[k].spelling)) == 0)
            return (token){signs[k].kind, text, text + strlen(signs[k].spelling), signs[k].value};
    if (!*text || strchr("+-*/^(),=", *text))
        return (token){*text, text, text + (*text != '\0'), 0};
    const char *end = text + 1;
    while (continues_character(*end))
        end++;
    return (token){TOKEN_STRAY, text, end, 0};
}

/* Digits, a point, and an exponent after e or d, whose minus may be a typographic one. */
static token read_number(const char *text)
{
    const char *end = text + strspn(text, "0123456789");
    if (*end == '.')
        end += 1 + strspn(end + 1, "0123456789");
    if (end - text > LONGEST_NUMBER)
        return (token){TOKEN_STRAY, text, end, 0};
    const int mantissa = (int)(end - text);
    long exponent = 0;
    if (*end && strchr("eEdD", *end)) {
        const token sign = read_sign(end + 1);
        const char *digits = sign.kind == '+' || sign.kind == '-' ? sign.end : end + 1;
        if (is_digit(*digits)) {
            exponent = (sign.kind == '-' ? -1 : 1) * strtol(digits, NULL, 10);
            end = digits + strspn(digits, "0123456789");
        }
    }
    char plain[LONGEST_NUMBER + 32];
    snprintf(plain, sizeof plain, "%.*se%ld", mantissa, text, exponent);
    return (token){TOKEN_NUMBER, text, end, strtod(plain, NULL)};
}

/* The bytes in a Latin or Greek letter, or in an underscore; else 0. */
static size_t letter_length(const char *text)
{
    const unsigned char first = (unsigned char)*text;
    if ((first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z') || first == '_')
        return 1;
    const bool wide = first == 0xc3 || first == 0xc4 || first == 0xce || first == 0xcf ||
                      strncmp(text, "\u00b5", 2) == 0;
    return wide && continues_character(text[1]) && read_sign(text).kind == TOKEN_STRAY ? 2 : 0;
}

size_t quote_length(const char *text)
{
    static const char *const marks[] = {"\"",     "'",      "\u201c", "\u201d",
                                        "\u201e", "\u2018", "\u2019"};
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
        if (strncmp(text, marks[k], strlen(marks[k])) == 0)
            return strlen(marks[k]);
    return 0;
}

/* A straight mark is closed by its like, and a curly one by any curly one. */
static token read_quoted(const char *text)
{
    const size_t length = quote_length(text);
    for (const char *end = text + length; *end; end++)
        if (quote_length(end) == length && (length > 1 || *end == *text))
            return (token){TOKEN_QUOTED, text, end + length, 0};
    return read_sign(text);
}

token token_read(const char *text)
{
    while (blank_length(text))
        text += blank_length(text);
    if (is_digit(*text) || (*text == '.' && is_digit(text[1])))
        return read_number(text);
    if (!letter_length(text))
        return quote_length(text) ? read_quoted(text) : read_sign(text);
    const char *end = text;
    while (letter_length(end) || is_digit(*end))
        end += is_digit(*end) ? 1 : letter_length(end);
    return (token){TOKEN_NAME, text, end, 0};
}
