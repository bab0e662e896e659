#include "schema/text.h"

#include "solver/base/numeric.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

const char *const text_code_pages[] = {"utf-8",  "cp1252", "cp1250", "cp1251",    "cp1253",
                                       "cp1254", "cp1255", "cp1256", "cp1257",    "cp1258",
                                       "cp437",  "cp850",  "cp866",  "cp874",     "cp932",
                                       "cp936",  "cp949",  "cp950",  "macintosh", NULL};

static const struct {
    const char *encoding, *mark;
    size_t size;
} marks[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4}, {"UTF-32BE", "\0\0\xfe\xff", 4}, {"UTF-16LE", "\xff\xfe", 2},
    {"UTF-16BE", "\xfe\xff", 2},     {NULL, "\xef\xbb\xbf", 3},
};

static bool convert(struct buffer *out, const char *bytes, size_t size, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = 4 * size + 8;
    char *from = (char *)bytes, *to = buffer_reserve(out, room);
    /* The second call lets go of a letter that was waiting for its accent. */
    bool whole = to && iconv(converter, &from, &size, &to, &room) != (size_t)-1 &&
                 iconv(converter, NULL, NULL, &to, &room) != (size_t)-1;
    if (to)
        out->size = (size_t)(to - out->data);
    iconv_close(converter);
    return whole;
}

bool text_decode(struct buffer *out, const char *bytes, size_t size, const char *code_page)
{
    const char *encoding = code_page;
    /* UTF-16 without a mark shows in the zeros of its first two characters. */
    if (size >= 4 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] && !bytes[0] != !bytes[1])
        encoding = bytes[0] ? "UTF-16LE" : "UTF-16BE";
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (size >= marks[i].size && memcmp(bytes, marks[i].mark, marks[i].size) == 0) {
            encoding = marks[i].encoding;
            bytes += marks[i].size;
            size -= marks[i].size;
            break;
        }
    }
    if (encoding && size > 0)
        return convert(out, bytes, size, encoding);
    buffer_add(out, bytes, size);
    return true;
}

/* The length of the UTF-8 character that a C string begins with; 0 if it does not. */
static size_t decode(const char *text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t first = *code = (unsigned char)text[0];
    if (first < 0x80)
        return 1;
    size_t length = first >= 0xf8   ? 0
                    : first >= 0xf0 ? 4
                    : first >= 0xe0 ? 3
                    : first >= 0xc0 ? 2
                                    : 0;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (text[i] & 0x3f);
    }
    return *code >= least[length] && *code <= 0x10ffff && (*code & ~0x7ffU) != 0xd800 ? length : 0;
}

size_t text_mend(struct buffer *text)
{
    const char *bytes = buffer_string(text);
    struct buffer mended = {0}, letters[128] = {0};
    size_t first = text->size, copied = 0;
    for (size_t i = 0, length; i < text->size && !text->failed; i += length ? length : 1) {
        uint32_t code;
        if ((length = decode(bytes + i, &code)) > 0)
            continue;
        struct buffer *letter = &letters[bytes[i] & 0x7f];
        if (letter->size == 0 && !convert(letter, bytes + i, 1, "cp1252"))
            buffer_text(letter, "?");
        buffer_add(&mended, bytes + copied, i - copied);
        buffer_add(&mended, letter->data, letter->size);
        first = copied ? first : i;
        copied = i + 1;
    }
    if (copied) {
        buffer_add(&mended, bytes + copied, text->size - copied);
        buffer_free(text);
        *text = mended;
    }
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        buffer_free(&letters[i]);
    return first;
}

size_t text_line_at(const struct buffer *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text->data[i] == '\n' ||
                (text->data[i] == '\r' && (i + 1 == text->size || text->data[i + 1] != '\n'));
    return line;
}

/* 0 for a character that is to be left out. */
static char plain_form(uint32_t code)
{
    static const char latin[] = "AAAAAA?CEEEEIIII?NOOOOOxOUUUUY??aaaaaa?ceeeeiiii?nooooo/ouuuuy?y";
    static const struct {
        uint32_t first, last;
        char plain;
    } forms[] = {
        {0xa0, 0xa0, ' '},     {0xb2, 0xb2, '2'},      {0xb3, 0xb3, '3'},     {0xb9, 0xb9, '1'},
        {0xb7, 0xb7, ' '},     {0x300, 0x36f, 0},      {0x2000, 0x200a, ' '}, {0x200b, 0x200f, 0},
        {0x2010, 0x2015, '-'}, {0x2019, 0x2019, '\''}, {0x202f, 0x202f, ' '}, {0x2076, 0x2076, '6'},
        {0x207b, 0x207b, '-'}, {0x2212, 0x2212, '-'},  {0x3000, 0x3000, ' '}, {0xfeff, 0xfeff, 0},
    };
    if (code < 0x80)
        return (char)code;
    if (code >= 0xc0 && code <= 0xff)
        return latin[code - 0xc0];
    if (code >= 0xff01 && code <= 0xff5e) /* full width */
        return (char)(code - 0xff01 + '!');
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (code >= forms[i].first && code <= forms[i].last)
            return forms[i].plain;
    return '?';
}

bool text_fold(const char *text, char *to, size_t room)
{
    while (*text && room > 1) {
        uint32_t code;
        size_t length = decode(text, &code);
        char plain = plain_form(length ? code : '?');
        text += length ? length : 1;
        if (plain) {
            *to++ = plain;
            room--;
        }
    }
    *to = '\0';
    return !*text;
}

char *text_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}
