/* What the kernels leave to scalar code at the joints of a block. */
#ifndef FRESHET_SOLVER_MUSCL_JOINTED_H
#define FRESHET_SOLVER_MUSCL_JOINTED_H

#include "solver/schemes/joints.h"
#include "solver/schemes/muscl/kernel.h"

/* Gives the cells beside them one-sided differences. */
void muscl_joints_differ(const struct joints *joints, const struct muscl_fields *fields,
                         struct muscl_block *block);
/* Replaces the kernel's fluxes there. */
void muscl_joints_flux(struct joints *joints, const struct muscl_fields *fields,
                       const struct muscl_block *block, struct period period);

#endif
