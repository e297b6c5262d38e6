// Package synthetic is the synthetic mechanism. It reads a few statistics of a network
// with noise, and fits a new network to those readings alone.
//
// Only the [statistic.Meter] or the [statistic.PersonMeter] holds the raw data, and the guarantee
// rests on it: see ../statistic/proofs.md. The first calls traitsOf on private values, so that function and the
// methods of the clock that it uses are part of the proof. All else here is post-processing,
// and may use floating point and a fast generator.
//
// A run starts in synthetic.go. It goes through measure.go, then fit.go, which calls draw.go again and again, then
// replicate.go and margins.go. For a whole person, census.go and outline.go take the place of measure.go.
//
// Most constants of the model are not derived, but tuned on the networks of docs/accuracy.md. Their
// comments say what they do. Measure those networks again after changing one.
//
// # Words
//
// Of a network:
//
//   - pair: two nodes and all the events between them. Each is the other's partner.
//   - degree: a node's number of partners. A hub has very many, and a leaf has one.
//   - step: the unit of time. It is a tick, unless the window has none or too many.
//   - life: the time from a node's first event to its last. Its stay is the time in which it could have had events.
//   - role: how far a node sends or receives. A two-way node does both.
//   - burst: a run of one node's pairs that are close in time. Haste is how far nodes in bursts meet each other.
//   - habit: how a pair repeats: for how long, how often, and whether both ways.
//   - mixing: how many pairs there are between each two classes.
//   - size: how many nodes one node reaches by events in time order. A wait limits the time between two of those.
//
// Of measuring:
//
//   - reading: a statistic with noise. It is a list of cells, each with a count.
//   - share: a part of the privacy budget ε. A larger one buys less noise.
//   - signal: a number of nodes or pairs times ε. The larger, the more stands out from the noise.
//   - octave: a doubling.
//   - knot: a point on an axis of a table. A value is shared between the two knots around it.
//   - band: a narrow range of degrees.
//   - class: one of up to five broad, overlapping ranges of degree. A grade is the same on a scale twice as fine.
//   - level: a scale of time, from one instant to all time, in factors of four.
//   - clock: a map from time to the share of all activity that has passed. Its rhythm is that of days and weeks.
//
// Of fitting:
//
//   - draw: one random network from the model.
//   - prior: what is assumed before any reading.
//   - slop: the share by which the model may be off, however exact the reading.
//   - tilt: the logarithm of a factor on how likely a draw is to do something.
//   - dial: the tilts that steer the draws towards one reading. Turning it is one step of the fit.
//   - goal: a reading that is met by the choice of the nodes, and so needs no dial.
//   - stub: one end of a pair that is yet to be made: a node, and a time at which it wants a partner.
//   - slack: the time from a stub to the nearest other of its node. Its tempo is the logarithm of that.
//   - link: two stubs joined, which is a pair with one event so far.
//   - beat: one time in a series, of a node's stubs or of a pair's events.
//   - closure: how hard a stub tries for a partner of a partner, which closes a short cycle.
//   - misfit: the share by which the last draw misses a reading, beyond its noise.
//   - replicate: a network fitted to the readings with more noise, to show how much the noise matters.
//   - margin: two factors on the release's mean size, between which the true one should lie.
//
// Of protecting a whole person:
//
//   - census: all that is measured then. It is taken in surveys, each of which reads several tallies at once.
//   - cap: the most times that a tally counts one node, and the most partners that one node vouches for.
//     A node counts only if a partner vouches for it, so one person changes a tally by little.
//   - curve: how many nodes have arrived, or have yet to depart, at each of some times, which are its cuts.
//   - shape: a guess at the degrees and their mixing. Its web is the same in bands, and foretells the tallies.
//   - outline: the shapes that would explain the tallies, and how likely each is.
//
// # The fit
//
//  1. The degrees give the nodes. The times and their rhythm give a clock, which runs fast where pairs are many.
//  2. Each node gets a first time, a last time and a role, from a broad prior that is reweighted to agree with the readings.
//  3. Each node gets a timeline with one stub for each partner. A stub follows another closely or falls anywhere, as the bursts say.
//  4. Stubs that are close in time are joined, with preferences for degree classes, for short cycles and groups,
//     and for partners in as much of a hurry.
//  5. Each pair gets further events, while both its nodes are present.
//  6. The draw is measured as the real network was, and the weights of steps 2 to 5 move towards the readings, as
//     far as their noise warrants. What is left beyond the noise after the last round is the manifest's misfit.
//  7. Replicates are fitted to the readings with as much noise again, and a central one is released. Where few nodes
//     are reached a low one is preferred, since the model errs upwards there. A large network gets no replicates.
//
// For a person, noisy tallies stand in for the readings of pairs. The degrees, and which of them meet, are inferred
// from how the counts grow with their caps. Replicates come from other shapes that would explain the counts.
//
// # The margins
//
// A margin joins the spread of the replicates with an allowance for the model, whose signs and weights are in doubt.go.
// There is one for no waiting limit, and one for each of some waits that double from the shortest that was measured.
package synthetic
