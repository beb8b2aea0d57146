/* Sorts objects into classes: two are in the same class if their keys are the same bytes. */
#ifndef STEKLOV_CLASSES_H
#define STEKLOV_CLASSES_H

#include "base/base.h"

typedef struct {
    memory_pool *pool;
    struct class_slot *slots;
    size_t slot_count, classes;
    char *key; /* the key that is being put together */
    size_t key_length, key_capacity;
} class_table;

/* A table for at most `objects` keys. It and the calls below report failure through the pool. */
class_table sk_class_table(memory_pool *pool, size_t objects);

void sk_extend_key(class_table *table, const void *bytes, size_t length);

static inline void sk_extend_key_by(class_table *table, size_t value)
{
    sk_extend_key(table, &value, sizeof value);
}

/* The class of the key put together since the last call. Classes count up from 0. */
size_t sk_classify(class_table *table);

/* The objects of class c are members[start[c]], ..., members[start[c + 1] - 1], ascending. */
typedef struct {
    size_t count;
    size_t *start, *members;
} class_list;

class_list sk_list_classes(memory_pool *pool, size_t classes, size_t objects,
                           const size_t *class_of);

static inline size_t sk_first_member(const class_list *list, size_t class_index)
{
    return list->members[list->start[class_index]];
}

static inline size_t sk_member_count(const class_list *list, size_t class_index)
{
    return list->start[class_index + 1] - list->start[class_index];
}

#endif
