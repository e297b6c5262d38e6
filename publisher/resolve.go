package publisher

import (
	"errors"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// Resolve returns the ID behind each pseudonym that these IDs have in a release.
// It needs only the manifest, so it also serves for an encrypted release.
func Resolve(owner *Owner, manifest *release.Manifest, ids []string) (map[release.Pseudonym]string, error) {
	if manifest.Protection.Mechanism == privacy.Synthetic {
		return nil, errors.New("the nodes of a synthetic release are nobody, so there is nothing to resolve: " +
			"for results about real nodes, publish with --mechanism select")
	}
	if err := owner.check(manifest); err != nil {
		return nil, err
	}
	family, err := owner.Key.Family(manifest.RawSalt(), manifest.Hashes, manifest.Supernodes)
	if err != nil {
		return nil, err
	}
	behind := make(map[release.Pseudonym]string, len(ids))
	for _, id := range ids {
		behind[release.Pseudonym(family.Pseudonym(id))] = id
	}
	return behind, nil
}
