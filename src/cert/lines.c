#include "cert/lines.h"

#include "base/file.h"

#include <sys/stat.h>

void digest_start(crypto_generichash_state *hash) {
    /* If this fails, hashing merely stays on its portable path. */
    int status = sodium_init();
    (void)status;
    crypto_generichash_init(hash, NULL, 0, DIGEST_BYTES);
}

void digest_finish(unsigned char out[DIGEST_BYTES], const crypto_generichash_state *hash) {
    crypto_generichash_state copy = *hash;
    crypto_generichash_final(&copy, out, DIGEST_BYTES);
}

static bool within_limit(uint64_t bytes, fault *why) {
    return bytes <= MAX_CERTIFICATE_BYTES ||
           fault_refuse(why, "the file is too large: the limit is %d GiB",
                        (int)(MAX_CERTIFICATE_BYTES >> 30));
}

bool reader_init(line_reader *r, FILE *stream, fault *why) {
    *r = (line_reader){.stream = stream};
    digest_start(&r->hash);
    struct stat status;
    return fstat(fileno(stream), &status) != 0 || within_limit((uint64_t)status.st_size, why);
}

static int peek(FILE *stream) {
    return ungetc(getc_unlocked(stream), stream);
}

bool reader_at_end(line_reader *r) {
    return peek(r->stream) == EOF && !ferror(r->stream);
}

static bool count_in(line_reader *r, const char *bytes, size_t length, fault *why) {
    crypto_generichash_update(&r->hash, (const unsigned char *)bytes, length);
    r->bytes += length;
    return ferror(r->stream) ? file_fault(why, "read", "the file") : within_limit(r->bytes, why);
}

/* Reads up to a line end, which it includes and reports. */
static size_t read_block(char *block, size_t size, bool *ended, line_reader *r) {
    size_t length = 0;
    while (length < size && !*ended) {
        int c = getc_unlocked(r->stream);
        if (c == EOF)
            break;
        block[length++] = (char)c;
        if (c == '\r' && r->line == 1)
            r->bare_cr = peek(r->stream) != '\n';
        *ended = c == (r->bare_cr ? '\r' : '\n');
    }
    return length;
}

bool reader_next(text *line, line_reader *r, fault *why) {
    line->length = 0;
    r->line++;
    bool ended = false;
    while (!ended) {
        char block[4096];
        size_t length = read_block(block, sizeof block, &ended, r);
        text_add(line, block, length);
        if (!count_in(r, block, length, why))
            return false;
        if (line->failed)
            return fault_memory(why);
        if (line->length > MAX_LINE_BYTES)
            return fault_refuse(why, "the line is too large: the limit is %d bytes",
                                MAX_LINE_BYTES);
        if (length == 0)
            return fault_refuse(why, "the file is %s", r->bytes ? "cut short" : "empty");
    }
    line->length--;
    bool crlf = line->length > 0 && line->data[line->length - 1] == '\r';
    line->length -= crlf;
    line->data[line->length] = '\0';
    r->converted |= crlf || r->bare_cr;
    return true;
}

json_t *reader_object(line_reader *r, fault *why) {
    text line = {0};
    json_t *object = reader_next(&line, r, why) ? line_parse(&line, why) : NULL;
    text_clear(&line);
    return object;
}

bool reader_drain(line_reader *r, fault *why) {
    char block[16384];
    while (!feof(r->stream))
        if (!count_in(r, block, fread(block, 1, sizeof block, r->stream), why))
            return false;
    return true;
}

/* Bounds the parser's stack and memory before it runs. */
static bool check_shape(const text *line, fault *why) {
    long depth = 0, values = 0;
    bool quoted = false;
    for (size_t i = 0; i < line->length; i++) {
        char c = line->data[i];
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

static int add_bytes(const char *bytes, size_t length, void *out) {
    text_add(out, bytes, length);
    return 0;
}

void line_add(text *out, const json_t *value) {
    out->failed |= json_dump_callback(value, add_bytes, out, JSON_COMPACT) != 0;
    text_add(out, "\n", 1);
}
