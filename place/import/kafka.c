/* kafka-topics.sh --describe. A row is pairs of key and value, of which versions add their own:
 *
 *     Topic: orders  Partition: 1  Leader: 2  Replicas: 2,3,4  Isr: 2,4  Elr:  LastKnownElr:
 *
 * The in-sync replicas can answer a read, as long as there is a leader. */
#include "place/import/import.h"

#include <strings.h>

/* A key ends with a colon, which no topic's name holds. Two keys have two words. */
static bool starts_key(const struct dump *dump, size_t index)
{
    struct name word = dump_word(dump, index);
    return contains(word, ":") || ((equals(word, "Adding") || equals(word, "Removing")) &&
                                   name_starts_with(dump_word(dump, index + 1), "Replicas:"));
}

/* Early versions wrote keys in lower case. A value may be empty, or follow without a space. */
static bool find_value(const struct dump *dump, const char *key, struct name *value)
{
    size_t size = strlen(key);
    for (size_t i = 0; i < dump->count; i++) {
        struct name word = dump->words[i];
        if (word.size < size || strncasecmp(word.text, key, size) != 0)
            continue;
        bool apart = word.size == size && !starts_key(dump, i + 1);
        *value = apart ? dump_word(dump, i + 1) : skip(word, size);
        return true;
    }
    return false;
}

static bool has_key(const struct dump *dump, const char *key)
{
    struct name value;
    return find_value(dump, key, &value);
}

bool kafka_is_row(const struct dump *dump)
{
    return has_key(dump, "Topic:") && has_key(dump, "Partition:") && has_key(dump, "Leader:");
}

static bool is_part_of_row(const struct dump *dump)
{
    return has_key(dump, "Isr:") || has_key(dump, "Leader:") ||
           (has_key(dump, "Topic:") && has_key(dump, "Partition:"));
}

static bool add_brokers(struct dump *dump, struct name brokers, bool led)
{
    struct name offline = name_of(""); /* only Confluent's tool tells */
    struct name assigned = brokers;
    find_value(dump, "Offline:", &offline);
    find_value(dump, "Replicas:", &assigned);
    for (struct name rest = brokers; rest.size;) {
        struct name broker = cut(&rest, ",");
        if (!is_number(broker) || ends_with(brokers, ","))
            return DUMP_FAIL(dump, "Isr '%.*s' is not a list of broker ids", SHOWN(brokers));
        if (!is_among(broker, assigned, ","))
            return DUMP_FAIL(dump, "Isr has %.*s, which is none of the Replicas; remove any remark",
                             SHOWN(broker));
        if (led && !is_among(broker, offline, ",") && !dump_add_replica(dump, "", broker))
            return false;
    }
    return true;
}

static bool read_row(struct dump *dump)
{
    struct name topic, partition, leader, in_sync;
    if (!find_value(dump, "Topic:", &topic) || !find_value(dump, "Partition:", &partition) ||
        !find_value(dump, "Leader:", &leader) || !find_value(dump, "Isr:", &in_sync) || !topic.size)
        return DUMP_FAIL(dump, "expected Topic, Partition, Leader and Isr on one line");
    if (!is_number(partition))
        return DUMP_FAIL(dump, "partition '%.*s' is not a number", SHOWN(partition));

    bool led = is_number(leader);
    if (!led && !equals(leader, "none") && !equals(leader, "-1"))
        return DUMP_FAIL(dump, "leader '%.*s' is not a broker id", SHOWN(leader));
    return dump_add_item(dump, topic, "-", partition) && add_brokers(dump, in_sync, led) &&
           dump_end_row(dump);
}

bool kafka_read(struct dump *dump)
{
    while (dump_next(dump))
        if (!(is_part_of_row(dump) ? read_row : import_pass_over)(dump))
            return false;
    return true;
}
