/* Each thread takes a block through every stage: read, parse, route, format, write. The block then
 * stays in one cache, and memory does not grow with the stream. Threads read one at a time and
 * write in the order in which they read. So do they balance, and route with a plan that learns. */
#include "common/cli/timing.h"
#include "common/route/format.h"
#include "rtroute/job.h"

#include <pthread.h>
#include <stdlib.h>

/* Lets blocks through a stage in the order of their numbers. */
struct turnstile {
    pthread_mutex_t lock;
    pthread_cond_t turned;
    uint64_t next;
};

struct pipeline {
    struct job *job;
    pthread_mutex_t reading;
    uint64_t blocks_read;
    bool ended;
    struct turnstile learning, balancing, writing;
};

struct worker {
    struct pipeline *pipeline;
    pthread_t thread;
    struct router *router;
    struct formatter formatter;

    /* The block at hand. */
    uint64_t number;
    struct block block;
    struct queries queries;
    struct routes routes;
    struct buffer text;
    uint64_t route_ns;
    struct gaps gaps;

    /* A failure waits for its block's turn, so that the first in the stream is the one reported. */
    bool failed;
    struct error error;
};

static void enter(struct turnstile *turnstile, uint64_t number)
{
    pthread_mutex_lock(&turnstile->lock);
    while (turnstile->next != number)
        pthread_cond_wait(&turnstile->turned, &turnstile->lock);
    pthread_mutex_unlock(&turnstile->lock);
}

static void leave(struct turnstile *turnstile)
{
    pthread_mutex_lock(&turnstile->lock);
    turnstile->next++;
    pthread_mutex_unlock(&turnstile->lock);
    pthread_cond_broadcast(&turnstile->turned);
}

/* The thread's own time, which does not count its waits for a CPU or for its turn. */
/* False at the end of the input. */
static bool read_block(struct worker *worker)
{
    struct pipeline *pipeline = worker->pipeline;
    enum read status = READ_END;
    pthread_mutex_lock(&pipeline->reading);
    if (!pipeline->ended)
        status = reader_block(pipeline->job->reader, &worker->block, &worker->error);
    pipeline->ended = status != READ_OK;
    worker->number = pipeline->blocks_read++;
    pthread_mutex_unlock(&pipeline->reading);
    worker->failed = status == READ_FAILED;
    return status != READ_END;
}

static void add_gaps(struct gaps *sum, struct gaps more)
{
    more.count += sum->count;
    if (more.span - more.bound > sum->span - sum->bound)
        *sum = more;
    sum->count = more.count;
}

static void route_block(struct worker *worker)
{
    struct pipeline *pipeline = worker->pipeline;
    const struct job *job = pipeline->job;
    const struct lists *queries = &worker->queries.lists;
    if (job->routing.gcpa.learn)
        enter(&pipeline->learning, worker->number);
    uint64_t start = thread_ns();
    cli_check_memory(router_route(worker->router, queries, &worker->routes));
    if (job->routing.gcpa.learn)
        leave(&pipeline->learning);

    worker->gaps = (struct gaps){0};
    for (size_t q = 0; job->routing.algorithm->proves && q < queries->count; q++) {
        const struct route *route = &worker->routes.each[q];
        if (!route->proven)
            add_gaps(&worker->gaps, (struct gaps){1, route->span, route->bound});
    }

    if (job->balancer) {
        enter(&pipeline->balancing, worker->number);
        cli_check_memory(balance(job->balancer, worker->router, queries, &worker->routes));
        leave(&pipeline->balancing);
    }
    worker->route_ns = thread_ns() - start;
}

static void describe_first_unserved(struct worker *worker, size_t q)
{
    struct job *job = worker->pipeline->job;
    const struct queries *queries = &worker->queries;
    struct list cover = cover_of(&worker->routes, q);
    struct position at = {worker->block.at.file, queries->origins[q].line};
    const struct lists *requests =
        requests_of(&worker->formatter, list_at(&queries->lists, q), cover);
    cli_check_memory(requests);
    uint32_t item = list_at(requests, cover.count).ids[0];
    if (job->rules.quorum > 1 && item < job->placement.items.count)
        error_set(&job->unserved.first, at, "item '%.*s' has too few live replicas for the quorum",
                  SHOWN(queries_item(queries, item)));
    else
        describe_unserved(&job->unserved, at, queries, item);
}

static void count_route(struct worker *worker, size_t q)
{
    struct job *job = worker->pipeline->job;
    const struct route *route = &worker->routes.each[q];
    if (route->unserved && !job->unserved.queries++)
        describe_first_unserved(worker, q);
    if (route->overrun && !job->overruns++)
        job->first_overrun =
            (struct position){worker->block.at.file, worker->queries.origins[q].line};
    job->largest_overrun = MAX(job->largest_overrun, route->overrun);
}

static void write_block(struct worker *worker)
{
    struct job *job = worker->pipeline->job;
    for (size_t q = 0; q < worker->queries.lists.count; q++)
        count_route(worker, q);
    job->queries += worker->queries.lists.count;
    add_gaps(&job->gaps, worker->gaps);
    job->route_ns += worker->route_ns;

    cli_write(&worker->text);
    if (worker->block.dry || worker->failed)
        cli_flush();
    cli_check(!worker->failed, &worker->error);
    cli_progress("queries routed", job->queries, 0);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    struct pipeline *pipeline = worker->pipeline;
    while (read_block(worker)) {
        queries_clear(&worker->queries);
        if (!worker->failed)
            worker->failed = !queries_parse(&worker->queries, &worker->block, &worker->error);
        route_block(worker);
        format_routes(&worker->formatter, &worker->queries, &worker->routes, &worker->text);

        enter(&pipeline->writing, worker->number);
        write_block(worker);
        leave(&pipeline->writing);
    }
    return NULL;
}

static void equip(struct worker *worker, struct pipeline *pipeline)
{
    const struct job *job = pipeline->job;
    worker->pipeline = pipeline;
    worker->queries.known = &job->placement.items;
    worker->router = router_new(&job->placement, job->routing);
    cli_check_memory(worker->router && formatter_start(&worker->formatter, &job->placement,
                                                       worker->router, job->json));
    rules_copy(router_rules(worker->router), &job->rules);
}

static void dismiss(struct worker *worker)
{
    router_free(worker->router);
    formatter_free(&worker->formatter);
    buffer_free(&worker->block.text);
    queries_free(&worker->queries);
    routes_free(&worker->routes);
    buffer_free(&worker->text);
}

void run_job(struct job *job)
{
    struct pipeline pipeline = {
        .job = job,
        .reading = PTHREAD_MUTEX_INITIALIZER,
        .learning = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
        .balancing = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
        .writing = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
    };
    struct worker *workers = cli_allocate(job->threads, sizeof *workers);
    for (size_t i = 0; i < job->threads; i++)
        equip(&workers[i], &pipeline);

    /* If the system grants fewer threads, the routes are still the same. */
    size_t started = 1;
    while (started < job->threads &&
           !pthread_create(&workers[started].thread, NULL, work, &workers[started]))
        started++;
    work(&workers[0]);
    for (size_t i = 1; i < started; i++)
        pthread_join(workers[i].thread, NULL);

    for (size_t i = 0; i < job->threads; i++)
        dismiss(&workers[i]);
    free(workers);
}
