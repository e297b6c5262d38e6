package inspect

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"strings"

	"aead.dev/minisign"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// formatWords is the fixed text of Parquet files, signatures and age headers.
const formatWords = `PAR1 Row Node pseudonym u v t tempohash version 1(build parquet-go) age-encryption.org/v1 X25519 ssh-ed25519 ssh-rsa
untrusted comment: signature of manifest.json trusted comment: tempohash release `

func (in *inspector) manifest() error {
	data, err := in.read(release.ManifestName)
	if err != nil {
		in.add(Manifest, release.ManifestName, "is not a plain file that can be read")
		return nil
	}
	if _, err := release.ParseManifest(data); err != nil && !errors.Is(err, release.ErrDamaged) {
		return err // a newer version
	}
	// Decoding into a Manifest and encoding again leaves just the fields that the format knows.
	var lenient release.Manifest
	_ = json.NewDecoder(bytes.NewReader(data)).Decode(&lenient) // judged below, by what it yields
	known, _ := json.Marshal(lenient)
	var compact bytes.Buffer
	if json.Compact(&compact, data) != nil || !bytes.Equal(compact.Bytes(), known) {
		in.add(Manifest, release.ManifestName, "has a field or text that the format does not allow")
	}
	m, err := release.ParseManifest(known)
	var signer minisign.PublicKey
	switch {
	case err != nil:
		problem, _, _ := strings.Cut(strings.TrimPrefix(err.Error(), release.ManifestName+" "), ";")
		in.add(Manifest, release.ManifestName, problem)
	case signer.UnmarshalText([]byte(m.Signer)) != nil || signer.String() != m.Signer:
		in.add(Manifest, release.ManifestName, "names no valid signer")
	case !honestClaim(m):
		in.add(Manifest, release.ManifestName, "claims a protection that no mechanism gives")
	default:
		in.Manifest = m
	}
	if in.Manifest == nil {
		// Any of its strings may be foreign.
		known = stringValue.ReplaceAll(known, []byte(`:""`))
	}
	in.boilerplate += string(known)
	in.foreignTokens(data, known)
	in.signature(data, signer)
	return nil
}

var stringValue = regexp.MustCompile(`:"(?:[^"\\]|\\.)*"`)

// honestClaim checks the manifest's free text against the mechanism that it names.
func honestClaim(m *release.Manifest) bool {
	p := m.Protection
	if p.Level == release.Pseudonymised {
		return true
	}
	params := privacy.Params{Mechanism: p.Mechanism, Unit: p.Unit, Epsilon: p.Epsilon, Delta: *p.Delta, From: p.From, To: p.To, Directed: m.Directed}
	if m.Tick != nil {
		params.Tick = *m.Tick
	}
	mechanism, err := privacy.NewMechanism(params)
	return err == nil && mechanism.Guarantee().Unit == p.Unit
}

// foreignTokens shows the scanner the names and values that data has beyond those
// of known, and whatever is not JSON.
func (in *inspector) foreignTokens(data, known []byte) {
	left := map[string]int{}
	eachToken(known, func(token string) { left[token]++ })
	in.scanner.Foreign(eachToken(data, func(token string) {
		if left[token]--; left[token] < 0 {
			in.scanner.Foreign([]byte(token))
		}
	}))
}

func eachToken(data []byte, visit func(string)) (rest []byte) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	for {
		offset := decoder.InputOffset()
		token, err := decoder.Token()
		if err != nil {
			return data[offset:]
		}
		switch token := token.(type) {
		case string:
			visit(token)
		case json.Number:
			visit(string(token))
		}
	}
}

func (in *inspector) signature(manifest []byte, signer minisign.PublicKey) {
	data, err := in.read(release.SignatureName)
	if err != nil {
		in.add(Signature, release.SignatureName, "is missing, or is not a plain file")
		return
	}
	if in.Manifest != nil && !minisign.Verify(signer, manifest, data) {
		in.add(Signature, release.SignatureName, "does not match the manifest")
	}
	// The first comment is not signed, so anything could be put there.
	comments, foreign := []string{"untrusted comment: signature of " + release.ManifestName, "", "trusted comment: tempohash release", ""}, false
	i := 0
	for line := range strings.Lines(string(data)) {
		line = strings.TrimSuffix(line, "\n")
		if i >= len(comments) || i%2 == 0 && line != comments[i] || i%2 == 1 && !signatureLine.MatchString(line) {
			foreign = true
			if i < len(comments) {
				line = strings.TrimPrefix(line, comments[i])
			}
			in.scanner.Foreign([]byte(line))
		}
		i++
	}
	if foreign {
		in.add(Signature, release.SignatureName, "has a comment or text that the format does not allow")
	}
}

var signatureLine = regexp.MustCompile(`^[A-Za-z0-9+/=]+$`)
