package release

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// ParseManifest reads and validates a manifest. It does not check the signature.
func ParseManifest(data []byte) (*Manifest, error) {
	var head struct {
		Format  string
		Version int
	}
	if json.Unmarshal(data, &head) != nil || head.Format != formatName {
		return nil, damaged(ManifestName, "is not a tempohash manifest")
	}
	if head.Version > latestVersion {
		return nil, fmt.Errorf("the release has format version %d, and this tempohash reads up to %d: upgrade", head.Version, latestVersion)
	}
	m := new(Manifest)
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if !wellFormed(json.NewDecoder(bytes.NewReader(data)), "") || decoder.Decode(m) != nil {
		return nil, damaged(ManifestName, "has a field that is missing, repeated or not as the format allows")
	}
	if err := m.validate(); err != nil {
		return nil, damaged(ManifestName, err.Error())
	}
	return m, nil
}

// requiredFields lists them for each object, by its path from the top. No other
// value may be an object, and no other a list than those of objects.
var requiredFields = map[string][]string{
	"":                   {"format", "version", "salt", "signer", "directed", "hashes", "supernodes", "nodes", "exact_times", "protection", "encrypted", "files"},
	".protection":        {"level"},
	".minimal":           {"intact", "ties"},
	".files[]":           {"path", "rows", "bytes", "sha256"},
	".margins":           {"level", "nodes_low", "nodes_high", "misfit"},
	".margins.unlimited": {"low", "high"},
	".margins.waits[]":   {"ticks", "low", "high"},
}

// maxFields is above what any object of a manifest has.
const maxFields = 32

// wellFormed checks the next value for what encoding/json lets pass: nulls, and
// fields that are missing, repeated or in capitals, all of which another reader
// could take differently. It also stops a list of millions of empty entries
// before memory is taken for them.
func wellFormed(in *json.Decoder, name string) bool {
	token, err := in.Token()
	required, isObject := requiredFields[name]
	switch {
	case err != nil || token == nil:
		return false
	case requiredFields[name+"[]"] != nil && token == json.Delim('['):
		for in.More() {
			if !wellFormed(in, name+"[]") {
				return false
			}
		}
	case isObject && token == json.Delim('{'):
		if !wellFormedFields(in, name, required) {
			return false
		}
	default:
		_, nested := token.(json.Delim)
		return !nested && !isObject
	}
	_, err = in.Token()
	return err == nil
}

func wellFormedFields(in *json.Decoder, object string, required []string) bool {
	var seen []string
	for in.More() {
		token, _ := in.Token() // an error leaves no name
		field, _ := token.(string)
		if field == "" || strings.Trim(field, "abcdefghijklmnopqrstuvwxyz0123456789_") != "" || slices.Contains(seen, field) || len(seen) == maxFields {
			return false
		}
		if seen = append(seen, field); !wellFormed(in, object+"."+field) {
			return false
		}
	}
	return !slices.ContainsFunc(required, func(field string) bool { return !slices.Contains(seen, field) })
}
