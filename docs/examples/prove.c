/* Proves a problem file, audits the certificate, and prints the theorem.
 *
 *     cc prove.c $(pkg-config --cflags --libs shockcert) -o prove
 *     ./prove lax-wendroff.shock lax-wendroff.cert
 */
#include <shockcert.h>

#include <stdio.h>

int main(int argc, char **argv) {
    FILE *file = argc == 3 ? fopen(argv[1], "rb") : NULL;
    if (!file) {
        fputs("usage: prove PROBLEM CERT, where PROBLEM can be read\n", stderr);
        return 2;
    }
    static char bytes[1 << 20];
    size_t length = fread(bytes, 1, sizeof bytes, file);
    int whole = feof(file);
    fclose(file);
    if (!whole) {
        fprintf(stderr, "cannot read all of %s\n", argv[1]);
        return 2;
    }

    shockcert_problem *problem = NULL;
    shockcert_result *result = NULL;
    shockcert_error error;
    shockcert_status status = shockcert_parse(&problem, argv[1], bytes, length, NULL, &error);
    if (status == SHOCKCERT_OK)
        status = shockcert_prove(NULL, problem, argv[2], NULL, &error);
    if (status == SHOCKCERT_OK)
        status = shockcert_audit(&result, argv[2], problem, NULL, &error);
    if (status == SHOCKCERT_OK)
        puts(shockcert_statement(result));
    else
        fprintf(stderr, "%s\n", error.message);

    shockcert_result_free(result);
    shockcert_problem_free(problem);
    return status == SHOCKCERT_OK ? 0 : status == SHOCKCERT_REFUSED ? 1 : 2;
}
