#include "base/base64.h"

#include <string.h>

void base64_finish(base64_writer *writer)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[sizeof writer->bytes / 3 * 4];
    const size_t padding = (3 - writer->held % 3) % 3;
    size_t length = 0;
    memset(writer->bytes + writer->held, 0, padding);
    for (const unsigned char *b = writer->bytes; b < writer->bytes + writer->held; b += 3) {
        const unsigned bits = (unsigned)b[0] << 16U | (unsigned)b[1] << 8U | b[2];
        for (unsigned k = 0; k < 4; k++)
            text[length++] = digits[bits >> (18 - 6 * k) & 63U];
    }
    memset(text + length - padding, '=', padding);
    fwrite(text, 1, length, writer->out);
    writer->held = 0;
}

void base64_add(base64_writer *writer, const void *bytes, size_t length)
{
    for (const char *next = bytes; length > 0;) {
        const size_t room = sizeof writer->bytes - writer->held,
                     part = length < room ? length : room;
        memcpy(writer->bytes + writer->held, next, part);
        writer->held += part;
        next += part;
        length -= part;
        if (part == room)
            base64_finish(writer); /* whole triples need no padding */
    }
}
