/* A linked list, and over it a treap: a search tree in which no rung outranks its parent, and ranks are random. */
#include "imodel/geometry/ladder.h"

#include <stddef.h>

pcf_ladder_spot pcf_ladder_find(const pcf_ladder *ladder, const pcf_rung *rung,
                                bool (*is_above)(const pcf_rung *rung, const pcf_rung *other))
{
    pcf_ladder_spot spot = {NULL, NULL};
    for (pcf_rung *other = ladder->root; other;) {
        bool above = is_above(rung, other);
        *(above ? &spot.below : &spot.above) = other;
        other = other->children[above];
    }
    return spot;
}

static pcf_rung **link_to(pcf_ladder *ladder, const pcf_rung *rung)
{
    return rung->parent ? &rung->parent->children[rung->parent->children[1] == rung] : &ladder->root;
}

/* Make a rung the parent of its parent, keeping the order. */
static void lift(pcf_ladder *ladder, pcf_rung *rung)
{
    pcf_rung *parent = rung->parent;
    bool side = parent->children[1] == rung;
    pcf_rung *between = rung->children[!side];
    *link_to(ladder, parent) = rung;
    rung->parent = parent->parent;
    rung->children[!side] = parent;
    parent->parent = rung;
    parent->children[side] = between;
    if (between)
        between->parent = parent;
}

void pcf_ladder_insert(pcf_ladder *ladder, pcf_rung *rung, pcf_ladder_spot spot)
{
    ladder->dice = ladder->dice * 6364136223846793005U + 1442695040888963407U;
    *rung = (pcf_rung){.below = spot.below, .above = spot.above, .rank = (uint32_t)(ladder->dice >> 32)};
    if (spot.below)
        spot.below->above = rung;
    if (spot.above)
        spot.above->below = rung;

    /* One of two neighbours has no child on the side of the other. */
    bool hangs_above = spot.below && !spot.below->children[1];
    rung->parent = hangs_above ? spot.below : spot.above;
    *(rung->parent ? &rung->parent->children[hangs_above] : &ladder->root) = rung;
    while (rung->parent && rung->rank > rung->parent->rank)
        lift(ladder, rung);
}

void pcf_ladder_remove(pcf_ladder *ladder, pcf_rung *rung)
{
    while (rung->children[0] && rung->children[1])
        lift(ladder, rung->children[rung->children[1]->rank > rung->children[0]->rank]);
    pcf_rung *child = rung->children[rung->children[0] == NULL];
    *link_to(ladder, rung) = child;
    if (child)
        child->parent = rung->parent;
    if (rung->below)
        rung->below->above = rung->above;
    if (rung->above)
        rung->above->below = rung->below;
}
