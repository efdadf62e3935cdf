/* The shards to which OpenSearch and Elasticsearch send a routing value. */
#pragma once

#include "common/formats/name.h"

/* How an index turns a hash into shards. */
struct routing {
    uint32_t slots;          /* a multiple of the shards; the server calls them routing shards */
    uint32_t partition_size; /* how many slots in a row one value has */
};

/* Of an index that was made with this many shards, and with no setting for routing. */
struct routing default_routing(uint32_t shard_count);

/* The shard of the value's slot at `offset`, which is below the partition size. */
uint32_t shard_of_routing(struct name value, uint32_t offset, struct routing routing,
                          uint32_t shard_count);
