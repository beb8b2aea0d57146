#include "base/classes.h"

#include <string.h>

struct class_slot {
    const char *key;
    size_t length, class_index;
};

/* Each round is a bijection of the hash, so a change within one word always shows. */
static uint64_t hash_of(const void *bytes, size_t length)
{
    uint64_t hash = length;
    for (size_t done = 0; done < length; done += sizeof hash) {
        uint64_t word = 0;
        if (length - done >= sizeof word) /* one load, where the other copy is a call */
            memcpy(&word, (const char *)bytes + done, sizeof word);
        else
            memcpy(&word, (const char *)bytes + done, length - done);
        hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32U;
    }
    return hash;
}

class_table sk_class_table(memory_pool *pool, size_t objects)
{
    const size_t slot_count = 2 * objects + 1;
    return (class_table){
        .pool = pool, .slots = NEW(pool, struct class_slot, slot_count), .slot_count = slot_count};
}

void sk_extend_key(class_table *table, const void *bytes, size_t length)
{
    const size_t needed = table->key_length + length;
    if (needed > table->key_capacity) {
        char *larger = NEW(table->pool, char, 2 * needed);
        if (!larger)
            return;
        if (table->key)
            memcpy(larger, table->key, table->key_length);
        table->key = larger;
        table->key_capacity = 2 * needed;
    }
    if (length > 0)
        memcpy(table->key + table->key_length, bytes, length);
    table->key_length = needed;
}

size_t sk_classify(class_table *table)
{
    const size_t length = table->key_length;
    table->key_length = 0;
    if (table->pool->refused)
        return 0;
    size_t i = hash_of(table->key, length) % table->slot_count;
    for (; table->slots[i].key; i = (i + 1) % table->slot_count)
        if (table->slots[i].length == length && !memcmp(table->slots[i].key, table->key, length))
            return table->slots[i].class_index;
    char *key = NEW(table->pool, char, length);
    if (!key)
        return 0;
    table->slots[i] = (struct class_slot){memcpy(key, table->key, length), length, table->classes};
    return table->classes++;
}

class_list sk_list_classes(memory_pool *pool, size_t classes, size_t objects,
                           const size_t *class_of)
{
    class_list list = {classes, NEW(pool, size_t, classes + 1), NEW(pool, size_t, objects)};
    if (pool->refused)
        return list;
    for (size_t i = 0; i < objects; i++)
        list.start[class_of[i]]++;
    for (size_t c = 0; c < classes; c++)
        list.start[c + 1] += list.start[c];
    for (size_t i = objects; i-- > 0;)
        list.members[--list.start[class_of[i]]] = i;
    return list;
}
