package release

import (
	"bytes"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"sync"

	"filippo.io/age"
	"filippo.io/age/plugin"
)

var errNoPlugins = errors.New("the key belongs to an age plugin, and plugins are not enabled: give another key")

func (p KeyParser) findPlugin(name string) error {
	if p.Plugins == nil {
		return errNoPlugins
	}
	if _, err := exec.LookPath("age-plugin-" + name); err != nil {
		return fmt.Errorf("the key needs the program age-plugin-%s: install it on the PATH", name)
	}
	return nil
}

// A pluginIdentity asks its plugin about one file at a time, and about each only once:
// files are opened in parallel and again, and an answer may cost a PIN or a touch.
type pluginIdentity struct {
	key    *plugin.Identity
	parser KeyParser

	mutex   sync.Mutex
	answers map[string][]byte // file keys by header, and nil for another's file
	failed  bool              // and is not asked again, since a few wrong PINs lock a token
}

func (i *pluginIdentity) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	i.mutex.Lock()
	defer i.mutex.Unlock()
	var header strings.Builder
	for _, stanza := range stanzas {
		fmt.Fprintf(&header, "%q", *stanza)
	}
	fileKey, asked := i.answers[header.String()]
	if !asked && !i.failed {
		err := i.parser.findPlugin(i.key.Name())
		if err == nil {
			fileKey, err = i.key.Unwrap(stanzas)
		}
		// A reader would take any other error for damage to the release.
		if i.failed = err != nil && !errors.Is(err, age.ErrIncorrectIdentity); i.failed {
			i.parser.warn("plugin-failed", "an identity cannot be used: %q", strings.ReplaceAll(err.Error(), i.key.String(), "the identity"))
		}
		i.answers[header.String()] = fileKey
	}
	if fileKey == nil {
		return nil, age.ErrIncorrectIdentity
	}
	return bytes.Clone(fileKey), nil
}
