// Package consumer is the researcher's side of tempohash. [Analyze] finds the
// size of every node's out-component in a release, without its key or any ID.
// [Reach] does the same on a network in the clear. Both can add how fast the sizes grow,
// and how large they are if spreading is uncertain. [Trace] says when, and by which route.
//
// A node's out-component is the set of nodes that it reaches by time-respecting
// paths, itself included. Its in-component is the set that reaches it.
package consumer
