/* A multi-get client for replicated memcached servers, which asks as few of them as it can.
 *
 *     multiget store PLACEMENT PORT...                  writes each key to all its replicas
 *     multiget ALGORITHM PLACEMENT PORT... < QUERIES    fetches each query and checks its values
 *     multiget near PLACEMENT PORT... < QUERIES         the same by optimal, from one zone if it
 * can
 *
 * The servers are on loopback: a PORT for each machine of the placement, in the order of their
 * names. They take turns in three zones, and the client is in the first. A query is a line of keys,
 * split by spaces. A key's value is the key and a tail. */
#include <libmemcached/memcached.h>
#include <minspan.h>

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_KEYS = 1024, MAX_QUERIES = 1 << 20, VALUE_SIZE = 256, ZONES = 3 };

struct client {
    minspan_placement *placement;
    minspan_router *router;
    memcached_st **servers; /* by machine id */
    size_t requests, failures, reads, remote_reads;
};

struct query {
    size_t count;
    uint32_t items[MAX_KEYS];
    bool fetched[MAX_KEYS];
};

static void make_value(const char *key, char value[VALUE_SIZE])
{
    memset(value, '.', VALUE_SIZE);
    memcpy(value, key, strnlen(key, VALUE_SIZE));
}

static void store_all(const struct client *client)
{
    for (uint32_t item = 0; item < minspan_item_count(client->placement); item++) {
        const char *key = minspan_item_name(client->placement, item);
        char value[VALUE_SIZE];
        make_value(key, value);
        size_t count;
        const uint32_t *replicas = minspan_item_replicas(client->placement, item, &count);
        for (size_t i = 0; i < count; i++)
            if (memcached_set(client->servers[replicas[i]], key, strlen(key), value, VALUE_SIZE, 0,
                              0) != MEMCACHED_SUCCESS)
                errx(1, "cannot store key %s", key);
    }
}

/* Sends the request, if any, of the machine at `index` of the cover. */
static bool ask(struct client *client, size_t index, uint32_t machine)
{
    const char *keys[MAX_KEYS];
    size_t sizes[MAX_KEYS], count;
    const uint32_t *items = minspan_request(client->router, 0, index, &count);
    for (size_t i = 0; i < count; i++) {
        keys[i] = minspan_item_name(client->placement, items[i]);
        sizes[i] = strlen(keys[i]);
    }
    client->requests += count > 0;
    client->reads += count;
    client->remote_reads += machine % ZONES ? count : 0;
    return !count ||
           memcached_mget(client->servers[machine], keys, sizes, count) == MEMCACHED_SUCCESS;
}

static void check_value(const struct client *client, struct query *query,
                        const memcached_result_st *result)
{
    const char *key = memcached_result_key_value(result);
    char value[VALUE_SIZE];
    make_value(key, value);
    if (memcached_result_length(result) != VALUE_SIZE ||
        memcmp(memcached_result_value(result), value, VALUE_SIZE) != 0)
        errx(1, "wrong value for key %s", key);
    uint32_t item = minspan_item_find(client->placement, key, strlen(key));
    for (size_t i = 0; i < query->count; i++)
        query->fetched[i] |= query->items[i] == item;
}

static bool collect(const struct client *client, struct query *query, uint32_t machine)
{
    memcached_return_t status;
    memcached_result_st *result;
    while ((result = memcached_fetch_result(client->servers[machine], NULL, &status))) {
        check_value(client, query, result);
        memcached_result_free(result);
    }
    return status == MEMCACHED_END || status == MEMCACHED_NOTFOUND;
}

/* All requests go out before any answer is read, so the servers work at the same time. A server
 * that fails is marked down, and the result is then false. */
static bool try_to_fetch(struct client *client, struct query *query)
{
    if (!minspan_route(client->router, query->items, query->count))
        errx(1, "out of memory");
    size_t span, failures = client->failures;
    const uint32_t *cover = minspan_cover(client->router, 0, &span);
    bool asked[MAX_KEYS];
    for (size_t i = 0; i < span; i++)
        asked[i] = ask(client, i, cover[i]);
    for (size_t i = 0; i < span; i++) {
        if (!asked[i] || !collect(client, query, cover[i])) {
            minspan_router_set_down(client->router, cover[i], true);
            client->failures++;
        }
    }
    return client->failures == failures;
}

static void fetch(struct client *client, struct query *query)
{
    while (!try_to_fetch(client, query))
        continue;
    for (size_t i = 0; i < query->count; i++)
        if (!query->fetched[i])
            errx(1, "no value for key %s", minspan_item_name(client->placement, query->items[i]));
}

static void parse_query(const struct client *client, char *line, struct query *query)
{
    query->count = 0;
    for (char *key = strtok(line, " \n"); key; key = strtok(NULL, " \n")) {
        uint32_t item = minspan_item_find(client->placement, key, strlen(key));
        if (item == MINSPAN_NONE || query->count == MAX_KEYS)
            errx(1, "key %s is not in the placement, or its query is too long", key);
        query->fetched[query->count] = false;
        query->items[query->count++] = item;
    }
}

static double microseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static int compare_times(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void replay(struct client *client, const char *algorithm)
{
    static double times[MAX_QUERIES];
    size_t count = 0, values = 0, capacity = 0;
    char *line = NULL;
    for (struct query query; getline(&line, &capacity, stdin) > 0; values += query.count) {
        if (count == MAX_QUERIES)
            errx(1, "more than %d queries", MAX_QUERIES);
        parse_query(client, line, &query);
        double start = microseconds();
        fetch(client, &query);
        times[count++] = microseconds() - start;
    }
    free(line);
    qsort(times, count, sizeof *times, compare_times);
    printf("%-12s %5zu %8zu %8zu %9zu %10.0f %7.0f\n", algorithm, client->failures, count, values,
           client->requests, times[count / 2], times[count * 99 / 100]);
    if (client->reads)
        printf("%18.1f%% of the reads left the client's zone\n",
               100 * (double)client->remote_reads / (double)client->reads);
}

static memcached_st *connect_to(const char *port)
{
    memcached_st *server = memcached_create(NULL);
    if (!server || memcached_server_add(server, "127.0.0.1", (in_port_t)strtoul(port, NULL, 10)) ||
        memcached_behavior_set(server, MEMCACHED_BEHAVIOR_TCP_NODELAY, 1))
        errx(1, "cannot set up a client for port %s", port);
    return server;
}

int main(int argc, char **argv)
{
    if (argc < 4)
        errx(2, "usage: multiget store|near|ALGORITHM PLACEMENT PORT...");
    minspan_error error;
    struct client client = {.placement = minspan_placement_load(argv[2], &error)};
    if (!client.placement)
        errx(1, "%s", error.message);
    size_t machines = minspan_machine_count(client.placement);
    if (machines != (size_t)argc - 3)
        errx(2, "give a port for each of the %zu machines", machines);
    client.servers = calloc(machines, sizeof *client.servers);
    if (!client.servers)
        errx(1, "out of memory");
    for (size_t machine = 0; machine < machines; machine++)
        client.servers[machine] = connect_to(argv[3 + machine]);

    if (!strcmp(argv[1], "store")) {
        store_all(&client);
    } else {
        bool near = !strcmp(argv[1], "near");
        client.router = minspan_router_new(client.placement, near ? "optimal" : argv[1], 1, &error);
        if (!client.router)
            errx(1, "%s", error.message);
        for (uint32_t machine = 0; near && machine < machines; machine += ZONES)
            minspan_router_set_distance(client.router, machine, 0);
        replay(&client, argv[1]);
        minspan_router_free(client.router);
    }

    for (size_t machine = 0; machine < machines; machine++)
        memcached_free(client.servers[machine]);
    free(client.servers);
    minspan_placement_free(client.placement);
    return fclose(stdout) != 0;
}
