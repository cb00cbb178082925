#include "tools/report/solution.h"

#include "tools/report/values.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FIELDS = 6, MAX_DOTS = 100 };

static void write_csv(text *csv, const json_t *cells) {
    static const char *const keys[] = {"field", "j", "k", "x", "y", "lo", "hi"};
    enum { KEYS = sizeof keys / sizeof *keys };
    const char *used[KEYS + 1] = {0}, *row[KEYS + 1] = {0};
    decimal numbers[KEYS];
    size_t count = 0;
    for (size_t k = 0; k < KEYS; k++)
        if (json_object_get(json_array_get(cells, 0), keys[k]))
            used[count++] = keys[k];
    document_csv_row(csv, used);
    for (size_t i = 0; i < json_array_size(cells); i++) {
        for (size_t k = 0; k < count; k++) {
            const json_t *value = json_object_get(json_array_get(cells, i), used[k]);
            numbers[k] = decimal_of_double(json_number_value(value), 15, ROUND_NEAREST);
            row[k] = json_is_string(value) ? json_string_value(value) : numbers[k].text;
        }
        document_csv_row(csv, row);
    }
}

static const char *field_of(const json_t *cell) {
    return *value_string(cell, "field") ? value_string(cell, "field") : "u";
}

static void draw_field(figure *f, const json_t *cells, const char *name) {
    point_list points = {0};
    field_point *plane = calloc(json_array_size(cells) + 1, sizeof *plane);
    size_t count = 0;
    for (size_t i = 0; figure_require(f, plane) && i < json_array_size(cells); i++) {
        const json_t *cell = json_array_get(cells, i), *y = json_object_get(cell, "y");
        if (strcmp(field_of(cell), name) != 0)
            continue;
        plot_point p = value_enclosure(cell, value_number(json_object_get(cell, "x")));
        if (y)
            plane[count++] = (field_point){p, value_number(y)};
        else
            points_add(&points, p);
    }
    char title[80];
    snprintf(title, sizeof title, "Certified solution: %s", name);
    plot_labels labels = {title, "x", name,
                          "Enclosures at the grid points; the lines between them are no bound."};
    if (count)
        figure_field(f, title, name, plane, count);
    else
        points_plot(f, &points, labels,
                    points_count(&points) > MAX_DOTS ? PLOT_LINE : PLOT_LINE_AND_DOTS, false);
    free(plane);
    text_clear(&points);
}

void solution_draw(document *d, const json_t *cells) {
    write_csv(&d->csv, cells);
    const char *drawn[MAX_FIELDS];
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(cells) && count < MAX_FIELDS; i++) {
        const char *name = field_of(json_array_get(cells, i));
        size_t k = 0;
        while (k < count && strcmp(drawn[k], name) != 0)
            k++;
        if (k == count) {
            drawn[count++] = name;
            draw_field(&d->plots, cells, name);
        }
    }
}
