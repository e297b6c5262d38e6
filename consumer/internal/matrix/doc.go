// Package matrix is the component-matrix algorithm.
//
// The matrix has a row for each node, and a bit in that row for each node that it reaches.
// [Compile] turns events into a [Program] of ops, which are unions and copies of rows. That
// settles direction, ties and waiting limits once. [Count] sweeps the program over one stripe
// of 512 columns after another.
//
// # Leaving out most ops
//
// In a given stripe, most ops give all zeros, since they come too late to reach its nodes, or
// all ones, since they feed a hub that reaches them all. Three passes over the program find these:
//
//  1. Compiling finds the backbone: the longest chain of ops in which each feeds the next. It
//     follows the most active nodes through time.
//  2. A pass backwards gives each node its level: the place at which it joins the backbone. The
//     columns are ordered by level, and the stripes are cut into up to 64 runs, called bands.
//  3. A pass forwards runs the ops on labels, with a bit for each band, in place of rows. One
//     label says whether a row holds some column of the band. The other says whether it holds
//     all, by having taken in a row of the backbone that does.
//
// A band needs an op only if its result has some and not all. That is exact. A skipped zero
// leaves zeros as they were. A skipped row of ones goes stale, but whatever reads it is all ones
// too, and is skipped too. A poor backbone costs time, never accuracy.
//
// # Circuits
//
// A band's ops are then reduced, once for all its stripes, to a circuit: a graph of the unions
// that make a new value. Copies and unions with nothing vanish. The circuit is swept in one of
// two ways:
//
//   - By lanes, where components are small. Labels with a bit for each stripe pick out the few
//     values that are not zero in it.
//   - By gates otherwise. Values that no node ends with or depends on are dropped, and a row is
//     used again after its value's last use, so that the rows stay in the caches.
//
// Curves, and bands whose circuit would not fit in the memory limit, run the ops as they are.
package matrix
