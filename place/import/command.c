#include "place/import/command.h"

#include "common/cli/cli.h"

#include <inttypes.h>

static void write_placement(const struct import *import)
{
    const struct placement *placement = &import->placement;
    struct buffer line = {0};
    for (uint32_t item = 0; item < placement->items.count; item++) {
        write_name(&line, name_at(&placement->items, item));
        buffer_add_char(&line, '\t');
        write_names(&line, &placement->machines, replicas_of(placement, item));
        buffer_add_char(&line, '\n');
        cli_write(&line);
    }
    buffer_free(&line);
}

static void write_sizes(const struct import *import)
{
    const struct names *items = &import->placement.items;
    struct buffer line = {0};
    size_t unknown = 0, example = 0;
    for (size_t item = 0; item < items->count; item++) {
        if (import->sizes[item] < 0) {
            example = unknown++ ? example : item;
            continue;
        }
        write_name(&line, name_at(items, item));
        buffer_printf(&line, "\t%" PRId64 "\n", import->sizes[item]);
        cli_write(&line);
    }
    buffer_free(&line);
    if (unknown == items->count)
        cli_fail("the dump shows no sizes; save _cat/shards?v&bytes=b, with its column 'store'");
    if (unknown)
        cli_note("left out '%.*s' and %zu more, whose sizes the dump does not show; it shows those "
                 "of hidden indices only if they are named, as in _cat/shards/*,.*",
                 SHOWN(name_at(items, example)), unknown - 1);
}

const struct import_output import_outputs[] = {
    {"placement", write_placement},
    {"sizes", write_sizes, .needs_sizes = true},
    {0},
};

void import_check(const struct import_format *format, size_t output)
{
    if (import_outputs[output].needs_sizes && !format->has_sizes)
        cli_usage_error("--import %s gives no sizes", format->name);
}

static void read_dump(struct import *import, const struct import_format *format,
                      const char *const *paths)
{
    struct reader *reader = cli_open(paths, KIND_TEXT);
    struct error error;
    cli_check(import_read(import, format, reader, &error), &error);
    reader_close(reader);

    for (const struct note *note = import->notes; note->count; note++) {
        if (note->count == 1)
            cli_note("%s", note->first.text);
        else
            cli_note("%s (and %" PRIu64 " more like it)", note->first.text, note->count - 1);
    }
}

void import_files(const struct import_format *format, size_t output, const char *const *paths)
{
    struct import import = {0};
    if (format->read)
        read_dump(&import, format, paths);
    else
        cli_import_table(&import.placement, paths);
    import_outputs[output].write(&import);
    import_free(&import);
}
