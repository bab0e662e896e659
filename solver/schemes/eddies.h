/* The head that is lost in eddies where the flow contracts or expands: a share of the change in
 * velocity head. A scheme takes it as more friction, which slows the water by e u |u|, where
 *
 *     e = coefficient |du/dx| / |u|.
 *
 * In steady flow that is |dA/dx| / A too, but so taken it would cancel gravity in fast water. Only
 * as much counts as the channel can have caused. A bore has its loss already. */
#ifndef FRESHET_SOLVER_SCHEMES_EDDIES_H
#define FRESHET_SOLVER_SCHEMES_EDDIES_H

/* The surface answers to a change of the channel, and may make the change this many times
 * what the shape and the bed alone would. */
#define EDDY_MOST_RESPONSE 3

struct cells;

/* At the start of a step: sets each cell's `eddy`, and takes it into its `conveyance`. */
void eddies_find(struct cells *cells);

#endif
