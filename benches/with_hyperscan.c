// For each line, prints the number of the first regex in a list that matches: with_hyperscan LIST FILE.
//
// Compiling a list takes Hyperscan far longer than a scan, so the database is kept beside the list for the next run.

#include <hs/hs.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RULES = 10000 };

static void fail(const char *message) {
    fprintf(stderr, "with_hyperscan: %s\n", message);
    exit(2);
}

// The whole file with a NUL after it, or NULL if it cannot be opened.
static char *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    if (!file) return NULL;
    fseek(file, 0, SEEK_END);
    *length = ftell(file);
    rewind(file);
    char *text = calloc(*length + 1, 1);
    if (!text || fread(text, 1, *length, file) != *length) fail("cannot read a file");
    fclose(file);
    return text;
}

static hs_database_t *database(const char *list) {
    static const char *regexes[MOST_RULES];
    static unsigned flags[MOST_RULES], numbers[MOST_RULES];
    char kept[PATH_MAX];
    size_t length;
    hs_database_t *compiled;
    snprintf(kept, sizeof kept, "%s.hyperscan", list);
    char *bytes = read_file(kept, &length);
    if (bytes && hs_deserialize_database(bytes, length, &compiled) == HS_SUCCESS) return compiled;

    char *text = read_file(list, &length);
    if (!text) fail("cannot open the list");
    unsigned count = 0;
    for (char *line = strtok(text, "\n"); line && count < MOST_RULES; line = strtok(NULL, "\n"), count++) {
        regexes[count] = line;
        flags[count] = HS_FLAG_SINGLEMATCH;
        numbers[count] = count;
    }
    hs_compile_error_t *error;
    if (hs_compile_multi(regexes, flags, numbers, count, HS_MODE_BLOCK, NULL, &compiled, &error)) fail(error->message);
    FILE *file = fopen(kept, "wb");
    if (!file || hs_serialize_database(compiled, &bytes, &length)) fail("cannot keep the database");
    fwrite(bytes, 1, length, file);
    fclose(file);
    return compiled;
}

static int note(unsigned number, unsigned long long from, unsigned long long to, unsigned flags, void *context) {
    unsigned *first = context;
    if (number < *first) *first = number;
    return 0;
}

int main(int count, char **arguments) {
    if (count != 3) fail("expected a list and a file");
    hs_database_t *compiled = database(arguments[1]);
    hs_scratch_t *scratch = NULL;
    FILE *file = fopen(arguments[2], "rb");
    if (!file || hs_alloc_scratch(compiled, &scratch)) fail("cannot start");
    char *line = NULL;
    size_t room = 0;
    for (ssize_t length; (length = getline(&line, &room, file)) > 0;) {
        unsigned first = UINT_MAX;
        hs_scan(compiled, line, length - (line[length - 1] == '\n'), 0, scratch, note, &first);
        if (first != UINT_MAX) printf("%u\n", first);
    }
    return 0;
}
