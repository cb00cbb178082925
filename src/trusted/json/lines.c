#include "trusted/json/lines.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static void pour(byte_sink sink, const void *bytes, size_t length) {
    if (sink.take)
        sink.take(sink.user, bytes, length);
}

static bool read_failed(fault *why) {
    char buffer[128];
    return fault_set(why, FAULT_SYSTEM, "cannot read the file: %s",
                     strerror_r(errno, buffer, sizeof buffer));
}

static bool within_limit(uint64_t bytes, fault *why) {
    return bytes <= MAX_CERTIFICATE_BYTES ||
           fault_refuse(why, "the file is too large: the limit is %d GiB",
                        (int)(MAX_CERTIFICATE_BYTES >> 30));
}

bool reader_init(line_reader *r, FILE *stream, fault *why) {
    *r = (line_reader){.stream = stream};
    struct stat status;
    return fstat(fileno(stream), &status) != 0 || within_limit((uint64_t)status.st_size, why);
}

/* False if the file ends before `count` bytes are ahead. */
static bool look_ahead(line_reader *r, size_t count) {
    for (int c = 0; r->ahead_count < count && (c = getc_unlocked(r->stream)) != EOF;)
        r->ahead[r->ahead_count++] = (unsigned char)c;
    return r->ahead_count >= count;
}

/* Passes on and counts bytes that were ahead. */
static void pass(line_reader *r, size_t count) {
    pour(r->raw, r->ahead, count);
    r->bytes += count;
    r->ahead_count -= count;
    memmove(r->ahead, r->ahead + count, r->ahead_count);
}

/* The next character and the bytes that it takes, which are 0 at the end. */
static wchar_t peek(size_t *size, line_reader *r) {
    look_ahead(r, r->width == 1 ? 1 : sizeof r->ahead);
    unicode_reader in = {r->ahead, r->ahead + r->ahead_count, r->width, r->big_endian};
    wchar_t c = unicode_next(&in);
    *size = (size_t)(in.at - r->ahead);
    return c;
}

static void find_encoding(line_reader *r) {
    look_ahead(r, sizeof r->ahead);
    unicode_reader in = unicode_open(r->ahead, r->ahead_count);
    r->width = in.width;
    r->big_endian = in.big_endian;
    r->marked = unicode_next(&in) == BYTE_ORDER_MARK;
    if (r->marked)
        pass(r, (size_t)(in.at - r->ahead));
}

bool reader_seek(line_reader *r, off_t offset, fault *why) {
    find_encoding(r);
    r->ahead_count = 0;
    r->bytes = (uint64_t)offset;
    return fseeko(r->stream, offset, SEEK_SET) == 0 || read_failed(why);
}

bool reader_at_end(line_reader *r) {
    return !look_ahead(r, 1) && !ferror(r->stream);
}

static bool read_well(const line_reader *r, fault *why) {
    return ferror(r->stream) ? read_failed(why) : within_limit(r->bytes, why);
}

/* Reads up to a line end, which it includes and reports, as UTF-8. */
static size_t read_block(char *block, size_t size, bool *ended, line_reader *r) {
    size_t length = 0, taken = 0;
    while (length + MAX_CHARACTER_BYTES <= size && !*ended) {
        wchar_t c = peek(&taken, r);
        if (!taken)
            break;
        pass(r, taken);
        length += unicode_put(block + length, c);
        if (c == '\r' && r->line == 1)
            r->bare_cr = peek(&taken, r) != '\n';
        *ended = c == (r->bare_cr ? '\r' : '\n');
    }
    return length;
}

static int take_byte(line_reader *r) {
    if (!r->ahead_count)
        return getc_unlocked(r->stream);
    int c = r->ahead[0];
    memmove(r->ahead, r->ahead + 1, --r->ahead_count);
    return c;
}

/* As read_block, for UTF-8 whose line ends are known, where bytes need no decoding and are passed
 * on together. */
static size_t read_plain_block(char *block, size_t size, bool *ended, line_reader *r) {
    size_t length = 0;
    for (int c = 0; length < size && !*ended && (c = take_byte(r)) != EOF;) {
        block[length++] = (char)c;
        *ended = c == (r->bare_cr ? '\r' : '\n');
    }
    pour(r->raw, block, length);
    r->bytes += length;
    return length;
}

static bool is_padding(char c) {
    return c == ' ' || c == '\t';
}

bool reader_next(text *line, line_reader *r, fault *why) {
    line->length = 0;
    r->line++;
    if (!r->width)
        find_encoding(r);
    bool ended = false;
    while (!ended) {
        char block[4096];
        size_t length = r->width == 1 && r->line > 1
                            ? read_plain_block(block, sizeof block, &ended, r)
                            : read_block(block, sizeof block, &ended, r);
        text_add(line, block, length);
        if (!read_well(r, why))
            return false;
        if (line->failed)
            return fault_memory(why);
        if (line->length > MAX_LINE_BYTES)
            return fault_refuse(why, "the line is too large: the limit is %d bytes",
                                MAX_LINE_BYTES);
        if (length == 0 && line->length > 0 && line->data[line->length - 1] == '}')
            return fault_refuse(why, "the file is cut short, or its last line end was removed");
        if (length == 0)
            return fault_refuse(why, "the file is %s", r->bytes ? "cut short" : "empty");
    }
    line->length--;
    bool crlf = line->length > 0 && line->data[line->length - 1] == '\r';
    line->length -= crlf;
    for (; line->length > 0 && is_padding(line->data[line->length - 1]); line->length--)
        r->padded = true;
    line->data[line->length] = '\0';
    r->converted |= crlf || r->bare_cr;
    pour(r->restored, line->data, line->length);
    pour(r->restored, "\n", 1);
    return true;
}

json_t *reader_object(line_reader *r, fault *why) {
    text line = {0};
    json_t *object = reader_next(&line, r, why) ? line_parse(&line, why) : NULL;
    text_clear(&line);
    return object;
}

bool reader_drain(line_reader *r, fault *why) {
    unsigned char block[16384];
    pass(r, r->ahead_count);
    while (!feof(r->stream)) {
        size_t length = fread(block, 1, sizeof block, r->stream);
        pour(r->raw, block, length);
        r->bytes += length;
        if (!read_well(r, why))
            return false;
    }
    return true;
}

/* Bounds the parser's stack and memory before it runs. */
static bool check_shape(const text *line, fault *why) {
    long depth = 0, values = 0;
    bool quoted = false;
    for (size_t i = 0; i < line->length; i++) {
        char c = line->data[i];
        if (!c) /* which Jansson overlooks after a number or a word */
            return fault_refuse(why, "malformed JSON at column %zu: a NUL byte", i + 1);
        if (c == '"')
            quoted = !quoted;
        else if (quoted)
            i += c == '\\';
        else if (c == ',')
            values++;
        else if (c == ']' || c == '}')
            depth--;
        else if ((c == '[' || c == '{') && (values++, ++depth > MAX_LINE_DEPTH))
            return fault_refuse(why, "nested too deeply: the limit is %d levels", MAX_LINE_DEPTH);
    }
    return values <= MAX_LINE_VALUES ||
           fault_refuse(why, "the line is too large: the limit is %d values", MAX_LINE_VALUES);
}

json_t *line_parse(const text *line, fault *why) {
    if (!check_shape(line, why))
        return NULL;
    if (!line->length) {
        fault_write(why, FAULT_REFUSED, "malformed JSON: the line is blank, which none may be");
        return NULL;
    }
    json_error_t error;
    json_t *value = json_loadb(line->data, line->length, JSON_REJECT_DUPLICATES, &error);
    if (json_is_object(value))
        return value;
    if (value)
        fault_write(why, FAULT_REFUSED, "not a JSON object");
    else if (!error.text[0] || json_error_code(&error) == json_error_out_of_memory)
        fault_write(why, FAULT_SYSTEM, "out of memory");
    else if (json_error_code(&error) == json_error_numeric_overflow)
        fault_write(why, FAULT_REFUSED,
                    "the number at column %d is too large: the limit is 2^63 for an integer, and "
                    "1.8e308 otherwise",
                    error.column);
    else
        fault_write(why, FAULT_REFUSED, "malformed JSON at column %d: %s", error.column,
                    error.text);
    json_decref(value);
    return NULL;
}
