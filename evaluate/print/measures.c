#include "evaluate/print/measures.h"

void print_measures(const struct job *job, describe *describe_input)
{
    bool for_person = job->format == FORMAT_TABLE;
    struct table measures = {job->format, {"name", "measure", "x", "count", "value"}};
    for (size_t i = 0; i < job->input_count; i++) {
        if (for_person && i)
            print_blank_line();
        describe_input(job, &job->inputs[i], for_person ? NULL : &measures);
    }
    if (!for_person)
        table_print(&measures);
}

void add_measure(struct table *measures, struct name name, const char *measure, double x,
                 uint64_t count, double value)
{
    table_name(measures, name);
    table_name(measures, name_of(measure));
    table_real(measures, x, 0);
    table_count(measures, count);
    table_real(measures, value, 0);
}
