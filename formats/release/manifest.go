// Package release reads and writes a release on disk: a signed manifest, a node
// table and K files of hashed events. docs/formats.md describes the bytes.
//
// A release comes from someone else, so the reader trusts none of it.
package release

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"

	"aead.dev/minisign"

	"github.com/tempohash/tempohash/formats"
)

// The files that every release has at its top.
const (
	ManifestName  = "manifest.json"
	SignatureName = "manifest.json.minisig"
)

// Limits of the format.
const (
	// MaxHashes is the most hash functions.
	MaxHashes = 32
	// SpareSupernodes is how far the super-nodes may outnumber the nodes.
	SpareSupernodes = 1 << 20
	// SaltBytes is the length of the salt.
	SaltBytes = 32

	formatName = "tempohash-release"
	// A release has the lowest version that can hold it. Version 2 adds [Margins],
	// [Minimal] and the kinds of event other than instants.
	firstVersion, latestVersion = 1, 2

	// maxNodes is the limit of any network.
	maxNodes = 1 << 28
	// maxParts allows an append on each day for 27 years.
	maxParts = 10000
	// maxTime lets two times be added in an int64.
	maxTime = 1 << 62
	// maxFileBytes is 16 TiB, at which the rows of all parts still add up in an int64.
	maxFileBytes = 1 << 44
	// maxWordsBytes keeps the name of a mechanism or a unit to a few lines.
	maxWordsBytes = 200
	// maxRowsPerByte is above what the page encoding can reach.
	maxRowsPerByte = 16
)

// The values of [Protection.Level].
const (
	// Pseudonymised means no noise: the K files give back the network under pseudonyms.
	Pseudonymised = "pseudonymised"
	// DifferentialPrivacy means that the whole release derives from one noisy network.
	DifferentialPrivacy = "differential-privacy"
)

// A Manifest is the content of manifest.json.
type Manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Salt is in hex. It is fresh for each release, and so also names it.
	Salt string `json:"salt"`
	// Signer is the minisign public key that the release claims to be signed with.
	Signer     string `json:"signer"`
	Directed   bool   `json:"directed"`
	Hashes     int    `json:"hashes"`
	Supernodes int    `json:"supernodes"`
	Nodes      int    `json:"nodes"`
	// Tick is the length of one step of t. If it is nil, t is the rank of the time.
	Tick *formats.Time `json:"tick,omitempty"`
	// ExactTimes is set if events with equal t were simultaneous, and their t are
	// apart by just as much as their times were. It is always set for ranks.
	ExactTimes bool `json:"exact_times"`
	// Kind and Stride are set unless the events are instants. A row's t is then Stride
	// times the rank or tick at which its event begins, plus what [Manifest.Pack] adds.
	Kind   formats.Kind `json:"kind,omitempty"`
	Stride int64        `json:"stride,omitempty"`
	// Minimal is set if events were dropped.
	Minimal    *Minimal   `json:"minimal,omitempty"`
	Protection Protection `json:"protection"`
	// Margins is set for a synthetic release, from version 2 on.
	Margins   *Margins `json:"margins,omitempty"`
	Encrypted bool     `json:"encrypted"`
	// Sealed is what the owner needs to append, encrypted with the owner's key.
	Sealed []byte `json:"sealed,omitempty"`
	// Files has, for each part in turn, its node table and then its K event files.
	Files []File `json:"files"`
}

// Protection is what a release claims. All but Level are set only with noise.
type Protection struct {
	Level     string `json:"level"`
	Mechanism string `json:"mechanism,omitempty"`
	// Unit is what the guarantee protects, in words.
	Unit    string        `json:"unit,omitempty"`
	Epsilon float64       `json:"epsilon,omitempty"`
	Delta   *float64      `json:"delta,omitempty"`
	From    *formats.Time `json:"from,omitempty"`
	To      *formats.Time `json:"to,omitempty"`
}

// A File is a Parquet file of a release. Bytes and SHA256 are of the file as
// stored, encrypted or not.
type File struct {
	Path   string `json:"path"`
	Rows   int64  `json:"rows"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

func (m *Manifest) neededVersion() int {
	if m.Margins != nil || m.Minimal != nil || m.Kind != formats.Instants {
		return latestVersion
	}
	return firstVersion
}

// RawSalt returns the bytes of the salt, or nil if it is not in hex. In a manifest
// that was read from a release it always is.
func (m *Manifest) RawSalt() []byte {
	salt, err := hex.DecodeString(m.Salt)
	if err != nil {
		return nil
	}
	return salt
}

// Parts returns the number of parts: one, and one more for each append.
func (m *Manifest) Parts() int { return len(m.Files) / (m.Hashes + 1) }

// Rows returns the number of rows that a hash function has in all parts.
func (m *Manifest) Rows(hash int) (rows int64) {
	if hash < 0 || hash >= m.Hashes {
		return 0
	}
	for part := range m.Parts() {
		rows += m.file(part, hash).Rows
	}
	return rows
}

// nodeTable takes the place of a hash function's number.
const nodeTable = -1

// file returns the entry of the node table, or of a hash function's events.
func (m *Manifest) file(part, hash int) *File { return &m.Files[part*(m.Hashes+1)+hash+1] }

func plainPath(part, hash int) string {
	if hash == nodeTable {
		return fmt.Sprintf("nodes/part-%05d.parquet", part)
	}
	return fmt.Sprintf("events/hash=%d/part-%05d.parquet", hash, part)
}

func (m *Manifest) path(part, hash int) string {
	if m.Encrypted {
		return plainPath(part, hash) + ".age"
	}
	return plainPath(part, hash)
}

// stamp ties a file to its release and its place in it.
func (m *Manifest) stamp(part, hash int) string { return m.Salt + "/" + plainPath(part, hash) }

// signer returns the key that the manifest names, if it is one.
func (m *Manifest) signer() (key minisign.PublicKey, ok bool) {
	err := key.UnmarshalText([]byte(m.Signer))
	return key, err == nil && key.String() == m.Signer
}

func isHex(text string, length int) bool {
	raw, err := hex.DecodeString(text)
	return err == nil && len(raw) == length && text == strings.ToLower(text)
}

func (m *Manifest) validate() error {
	switch _, signed := m.signer(); {
	case !signed:
		return errors.New("names no valid signer")
	case m.Version != m.neededVersion() || !isHex(m.Salt, SaltBytes):
		return errors.New("has no valid version or salt")
	case m.Hashes < 1 || m.Hashes > MaxHashes || m.Nodes < 0 || m.Nodes > maxNodes:
		return errors.New("has a number of hash functions or nodes that is out of range")
	case m.Supernodes < 1 || m.Supernodes > m.Nodes+SpareSupernodes:
		return errors.New("has a number of super-nodes that is out of range")
	case m.Tick == nil && !m.ExactTimes || m.Tick != nil && !(formats.Time{}).Before(*m.Tick):
		return errors.New("has an impossible tick")
	case !m.validKind():
		return errors.New("has a kind of event or a stride that cannot be")
	case len(m.Files)%(m.Hashes+1) != 0 || m.Parts() < 1 || m.Parts() > maxParts:
		return fmt.Errorf("does not list %d files for each of 1 to %d parts", m.Hashes+1, maxParts)
	case !m.validMinimal():
		return errors.New("claims to be minimal in a way that the format does not have")
	case m.Protection.Level == DifferentialPrivacy && (m.Parts() > 1 || m.Sealed != nil):
		return errors.New("claims differential privacy for a release that was or can be appended to")
	}
	nodes := int64(0)
	for part := range m.Parts() {
		for hash := nodeTable; hash < m.Hashes; hash++ {
			f := m.file(part, hash)
			if f.Path != m.path(part, hash) {
				return fmt.Errorf("lists another path where %s belongs", m.path(part, hash))
			}
			if !isHex(f.SHA256, sha256.Size) || f.Bytes < 0 || f.Bytes > maxFileBytes || f.Rows < 0 || f.Rows > f.Bytes*maxRowsPerByte ||
				hash == nodeTable && f.Rows > f.Bytes/pseudonymLength {
				return fmt.Errorf("gives %s an impossible size or hash", f.Path)
			}
		}
		nodes += m.file(part, nodeTable).Rows
	}
	if nodes != int64(m.Nodes) {
		return errors.New("gives a number of nodes that its node table does not have")
	}
	if m.Margins != nil {
		if err := m.Margins.validate(m); err != nil {
			return err
		}
	}
	return m.Protection.validate()
}

func (p Protection) validate() error {
	// These words reach a terminal.
	printable := func(text string) bool {
		return text != "" && len(text) <= maxWordsBytes && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
	}
	switch {
	case p == Protection{Level: Pseudonymised}:
		return nil
	case p.Level != DifferentialPrivacy || !printable(p.Mechanism) || !printable(p.Unit):
		return errors.New("claims a protection that the format does not have")
	case !(p.Epsilon > 0) || math.IsInf(p.Epsilon, 0) || p.Delta == nil || !(*p.Delta >= 0 && *p.Delta < 1):
		return errors.New("has an ε or δ that is out of range")
	case p.From == nil || p.To == nil || p.To.Before(*p.From):
		return errors.New("has no valid time window")
	}
	return nil
}

// ErrDamaged is wrapped by every error that says a release is not as the format
// requires.
var ErrDamaged = errors.New("the release is damaged or was altered: ask its owner for a fresh copy")

func damaged(path, problem string) error { return fmt.Errorf("%s %s; %w", path, problem, ErrDamaged) }
