package matrix

// A forest knows which nodes are connected, among contacts whose ends are known when
// they begin. Its invariant: two nodes stay connected until a step just if all branches
// on the way between them last until then. So a branch that ends needs no replacement.
//
// A parent outranks its children, in a fixed order that looks random. As in a treap,
// that keeps the expected depth logarithmic.
type forest struct {
	branches []branch // of each node
	holders  []uint32 // for each contact, the last node whose branch it was
}

// A branch leads to a node's parent until a step, which is when the contact ends that
// it stands for. A root has the zero branch.
type branch struct{ parent, until, contact uint32 }

// rank scrambles a node's number. Its steps can be undone, so no two nodes have one rank.
func rank(node uint32) uint32 {
	node *= 0x9e3779b1
	return (node ^ node>>15) * 0x85ebca6b
}

// top climbs from a node for as long as the branches last until a step.
func (f *forest) top(node, until uint32) uint32 {
	for b := &f.branches[node]; b.until >= until; b = &f.branches[node] {
		// A parent that stays with its own for at least as long can be passed over.
		for f.branches[b.parent].until >= b.until {
			b.parent = f.branches[b.parent].parent
		}
		node = b.parent
	}
	return node
}

func (f *forest) root(node uint32) uint32 { return f.top(node, 1) }

// link adds a branch from a node. If that joins two trees, it returns the root of
// both, and the one that is a root no more.
func (f *forest) link(node uint32, b branch) (root, former uint32, joined bool) {
	for {
		low, high := f.top(node, b.until), f.top(b.parent, b.until)
		if low == high {
			return 0, 0, false
		}
		if rank(low) > rank(high) {
			low, high = high, low
		}
		// The branch that low had ends sooner, and can start from high just as well.
		old := f.branches[low]
		f.branches[low], f.holders[b.contact] = branch{high, b.until, b.contact}, low
		if old.until == 0 {
			return f.root(high), low, true
		}
		node, b = high, old
	}
}

// cut ends a contact. If that splits a tree, it returns the new root and the old.
func (f *forest) cut(contact uint32) (node, root uint32, split bool) {
	node = f.holders[contact]
	if b := f.branches[node]; b.until == 0 || b.contact != contact {
		return 0, 0, false
	}
	root = f.root(node)
	f.branches[node] = branch{}
	return node, root, true
}
