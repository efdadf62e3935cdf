/* The shard to which OpenSearch and Elasticsearch send a routing value. */
#pragma once

#include "common/formats/name.h"

/* For an index with the default number of routing shards. */
uint32_t shard_of_routing(struct name value, uint32_t shard_count);
