/* The smallest span according to GLPK, the outside judge of the tests and the rival in the
 * bench. */
#pragma once

#include "common/cover/problem.h"

#include <glpk.h>
#include <math.h>
#include <stdlib.h>

/* Deletes the program. Returns SIZE_MAX if GLPK fails. */
static inline size_t glpk_minimum(glp_prob *program)
{
    glp_smcp simplex;
    glp_iocp search;
    glp_init_smcp(&simplex);
    glp_init_iocp(&search);
    simplex.msg_lev = search.msg_lev = GLP_MSG_OFF;
    simplex.meth = GLP_DUALP;
    bool solved = !glp_simplex(program, &simplex) && !glp_intopt(program, &search) &&
                  glp_mip_status(program) == GLP_OPT;
    size_t span = solved ? (size_t)lround(glp_mip_obj_val(program)) : SIZE_MAX;
    glp_delete_prob(program);
    return span;
}

/* The integer program has a row for each item, and a column for each machine that holds any. */
static inline size_t glpk_span(const struct problem *problem, size_t machines)
{
    int *column_of = calloc(machines + 1, sizeof *column_of);
    int *columns = calloc(machines + 1, sizeof *columns);
    double *ones = calloc(machines + 1, sizeof *ones);
    if (!column_of || !columns || !ones)
        abort();
    glp_prob *program = glp_create_prob();
    for (size_t item = 0; item < problem->count; item++) {
        struct list replicas = problem->items[item].replicas;
        for (size_t i = 0; i < replicas.count; i++) {
            int *column = &column_of[replicas.ids[i]];
            if (!*column) {
                *column = glp_add_cols(program, 1);
                glp_set_col_kind(program, *column, GLP_BV);
                glp_set_obj_coef(program, *column, 1);
            }
            columns[i + 1] = *column;
            ones[i + 1] = 1;
        }
        int row = glp_add_rows(program, 1);
        glp_set_row_bnds(program, row, GLP_LO, 1, 0);
        glp_set_mat_row(program, row, (int)replicas.count, columns, ones);
    }

    free(column_of);
    free(columns);
    free(ones);
    return glpk_minimum(program);
}

/* With quorums and a cap. There is a column for each machine, and one for each replica that says
 * whether it is read. A machine's row has its reads less `cap` times its own column. */
static inline size_t glpk_capped_span(const struct problem *problem, size_t machines, size_t cap)
{
    glp_prob *program = glp_create_prob();
    glp_add_rows(program, (int)machines);
    glp_add_cols(program, (int)machines);
    for (int machine = 1; machine <= (int)machines; machine++) {
        glp_set_row_bnds(program, machine, GLP_UP, 0, 0);
        glp_set_col_kind(program, machine, GLP_BV);
        glp_set_obj_coef(program, machine, 1);
        glp_set_mat_col(program, machine, 1, (int[]){0, machine},
                        (double[]){0, -(double)MIN(cap, problem->count)});
    }
    for (const struct item *item = problem->items; item < problem->items + problem->count; item++) {
        int row = glp_add_rows(program, 1);
        glp_set_row_bnds(program, row, GLP_LO, 1 + item->extra, 0);
        for (size_t i = 0; i < item->replicas.count; i++) {
            int machine = (int)item->replicas.ids[i] + 1, read = glp_add_cols(program, 1);
            glp_set_col_bnds(program, read, GLP_DB, 0, 1);
            glp_set_mat_col(program, read, 2, (int[]){0, row, machine}, (double[]){0, 1, 1});
            int if_chosen = glp_add_rows(program, 1);
            glp_set_row_bnds(program, if_chosen, GLP_UP, 0, 0);
            glp_set_mat_row(program, if_chosen, 2, (int[]){0, read, machine}, (double[]){0, 1, -1});
        }
    }
    return glpk_minimum(program);
}
