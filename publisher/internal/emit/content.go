// Package emit hashes a network and writes it as a release.
//
// All that it writes comes from a [Content], and the only Content that claims
// differential privacy is the one that [Private] makes from a mechanism's output.
// It keeps no reference to the raw network, so nothing else can reach the release.
package emit

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"fmt"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy"
)

// Content is a network that is ready to be hashed, with what may be claimed of it.
type Content struct {
	network    *formats.Network
	directed   bool
	protection release.Protection
	margins    *release.Margins
	// tick is what the manifest says of t, and exact is its ExactTimes.
	tick  formats.Time
	exact bool
	// start and end are the clock before the first event and after the last.
	start, end clock
	// known has the pseudonyms of earlier parts.
	known map[release.Pseudonym]bool

	// If the events are not instants, spans has them, and network what is stored of
	// them. That depends on the pseudonyms, so their salt is drawn with it.
	spans  *formats.Network
	stride int64
	salt   []byte

	// If events were dropped, network has the rest, and is the Content's to close.
	minimal *release.Minimal
	kept    *formats.Kept
}

// Pseudonymised returns the network as it is.
func Pseudonymised(ctx context.Context, network *formats.Network, directed bool, tick formats.Time) (*Content, error) {
	c := &Content{network: network, directed: directed, tick: tick, exact: true, start: newClock(tick)}
	c.protection.Level = release.Pseudonymised
	return c, c.survey(ctx)
}

// Minimal is [Pseudonymised] for the events that keep a claim intact. They are ranked
// among themselves, so the release does not show where others were dropped.
func Minimal(ctx context.Context, network *formats.Network, key *hashing.Key, directed bool, claim *release.Minimal, resources formats.Resources) (*Content, error) {
	pruned, kept, err := network.Minimal(ctx, formats.MinimalOptions{Directed: directed, Chain: claim.Chains(), Lots: key.Lots(network.IDs), Resources: resources})
	if err != nil {
		return nil, err
	}
	c, err := Pseudonymised(ctx, pruned, directed, formats.Time{})
	if c.minimal, c.kept = claim, &kept; err != nil {
		c.Close()
	}
	return c, err
}

// Kept returns nil unless events were dropped.
func (c *Content) Kept() *formats.Kept { return c.kept }

// Close frees the events of a minimal release.
func (c *Content) Close() {
	if c.minimal != nil {
		c.network.Close()
	}
}

// Packed is [Pseudonymised] for the kinds of event other than instants.
func Packed(ctx context.Context, network *formats.Network, key *hashing.Key, directed bool, tick formats.Time) (*Content, error) {
	c := &Content{spans: network, directed: directed, tick: tick, start: countingClock(), salt: newSalt()}
	c.protection.Level = release.Pseudonymised
	family, err := key.Family(c.salt, 1, 1) // pseudonyms depend on neither number
	if err != nil {
		return nil, err
	}
	pseudonyms := make([]release.Pseudonym, len(network.IDs))
	for u, id := range network.IDs {
		pseudonyms[u] = release.Pseudonym(family.Pseudonym(id))
	}
	var m release.Manifest
	if tick != (formats.Time{}) {
		m.Tick = &tick
	}
	if c.network, err = m.Pack(network, pseudonyms); err != nil {
		return nil, err
	}
	c.stride, c.exact = m.Stride, m.ExactTimes
	return c, c.survey(ctx)
}

func newSalt() []byte {
	salt := make([]byte, release.SaltBytes)
	rand.Read(salt)
	return salt
}

// Private draws the noise, once, and returns the noisy network.
func Private(ctx context.Context, raw *formats.Network, mechanism *privacy.Mechanism, resources formats.Resources) (*Content, error) {
	noisy, err := mechanism.ApplyWith(ctx, raw, resources)
	if err != nil {
		return nil, err
	}
	return fromNoisy(ctx, noisy, mechanism.Guarantee())
}

func fromNoisy(ctx context.Context, noisy *privacy.Noisy, g privacy.Guarantee) (*Content, error) {
	c := &Content{network: noisy.Network(), margins: noisy.Margins(), directed: g.Directed, tick: g.Tick, exact: true, start: newClock(formats.Time{})}
	c.protection = release.Protection{
		Level: release.DifferentialPrivacy, Mechanism: g.Mechanism, Unit: g.Unit,
		Epsilon: g.Epsilon, Delta: &g.Delta, From: &g.From, To: &g.To,
	}
	if g.Tick != (formats.Time{}) {
		// The mechanism's times are tick numbers already, counted from the window's start.
		c.start, c.exact = countingClock(), noisy.ExactTimes()
	}
	return c, c.survey(ctx)
}

// Continued returns the network as the next part of a release without noise, and
// the manifest brought up to date.
func Continued(ctx context.Context, network *formats.Network, key *hashing.Key, old *release.Release) (*Content, release.Manifest, error) {
	m := *old.Manifest
	if kind := cmp.Or(m.Kind, network.Kind()); kind != formats.Instants {
		return nil, m, fmt.Errorf("only instants can be appended, and only to a release of instants, since %s are stored by one scale for all of them: publish everything afresh", kind.Words())
	}
	c := &Content{network: network, directed: m.Directed, protection: m.Protection, exact: m.ExactTimes, known: map[release.Pseudonym]bool{}}
	if m.Tick != nil {
		c.tick = *m.Tick
	}
	note, err := key.Unseal(m.RawSalt(), m.Sealed)
	if err != nil {
		return nil, m, err
	}
	if c.start, err = readClock(note, c.tick); err != nil {
		return nil, m, err
	}
	nodes, err := old.Nodes(ctx)
	if err != nil {
		return nil, m, err
	}
	for _, p := range nodes.Pseudonyms {
		c.known[p] = true
	}
	if err := c.survey(ctx); err != nil {
		return nil, m, err
	}
	m.ExactTimes, m.Sealed = c.exact, key.Seal(m.RawSalt(), c.end.note())
	return c, m, nil
}

// survey runs the clock once, so that a bad time shows before anything is written.
func (c *Content) survey(ctx context.Context) error {
	c.end = c.start
	err := c.network.Forward(ctx, func(block []formats.Event) error {
		for i := range block {
			if e := &block[i]; e.U != e.V {
				if err := c.end.advance(e.T); err != nil {
					return err
				}
			}
		}
		return nil
	})
	c.exact = c.exact && !c.end.rounded
	return err
}

// Network returns the network that is published.
func (c *Content) Network() *formats.Network { return cmp.Or(c.spans, c.network) }

// Nodes returns the number of its nodes.
func (c *Content) Nodes() int { return len(c.network.IDs) }

// Manifest returns the manifest of a new release of c, with a fresh salt.
func (c *Content) Manifest(key *hashing.Key, hashes, supernodes int) release.Manifest {
	salt := c.salt
	if salt == nil {
		salt = newSalt()
	}
	m := release.Manifest{
		Salt: hex.EncodeToString(salt), Directed: c.directed, Hashes: hashes, Supernodes: supernodes,
		ExactTimes: c.exact, Protection: c.protection, Margins: c.margins, Kind: c.Network().Kind(), Stride: c.stride, Minimal: c.minimal,
	}
	if c.tick != (formats.Time{}) {
		m.Tick = &c.tick
	}
	if c.protection.Level == release.Pseudonymised && c.spans == nil && c.minimal == nil {
		m.Sealed = key.Seal(salt, c.end.note())
	}
	return m
}
