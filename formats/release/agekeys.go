package release

import (
	"bytes"
	"crypto/rsa"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"filippo.io/age/armor"
	"filippo.io/age/plugin"
	"filippo.io/age/tag"
	"golang.org/x/crypto/ssh"
)

// The libraries' errors are dropped here, since they can quote key material.

// leastRSABits is what age demands.
const leastRSABits = 2048

// A KeyParser reads the keys that the age command accepts. All its fields are optional.
type KeyParser struct {
	// Passphrase is called for an identity that has one.
	Passphrase func() (string, error)
	// Warn is told of a key that is passed over, and of a plugin that fails.
	Warn func(code, text string)
	// Plugins lets a key run its program, age-plugin-NAME, from the PATH.
	Plugins *plugin.ClientUI
}

// ParseRecipients is [KeyParser.Recipients] without warnings or plugins.
func ParseRecipients(text string) ([]age.Recipient, error) { return KeyParser{}.Recipients(text) }

// ParseIdentities is [KeyParser.Identities] without plugins.
func ParseIdentities(data []byte, passphrase func() (string, error)) ([]age.Identity, error) {
	return KeyParser{Passphrase: passphrase}.Identities(data)
}

func (p KeyParser) warn(code, format string, args ...any) {
	if p.Warn != nil {
		p.Warn(code, fmt.Sprintf(format, args...))
	}
}

// keyLines yields the lines that are neither empty nor comments, numbered from 1.
func keyLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' && !yield(i+1, line) {
				return
			}
		}
	}
}

var errRecipient = errors.New("not a public key: give age1..., ssh-ed25519 ... or ssh-rsa ..., or a file of such lines")

// Recipients reads age or SSH public keys, one on each line. It passes over empty
// lines, those that begin with #, and SSH keys of a kind that age cannot use.
func (p KeyParser) Recipients(text string) ([]age.Recipient, error) {
	var recipients []age.Recipient
	none := errRecipient
	for number, line := range keyLines(text) {
		recipient, err := p.recipient(line)
		if err == nil {
			recipients = append(recipients, recipient)
		} else if kind := unusableSSHKey(line); kind != "" {
			p.warn("unsupported-key", "the key on line %d cannot open the release, since age cannot use %s", number, kind)
			none = fmt.Errorf("age cannot use %s: give an age key, or an Ed25519 or RSA SSH key", kind)
		} else if number > 1 {
			return nil, fmt.Errorf("line %d: %w", number, err)
		} else {
			return nil, err
		}
	}
	if len(recipients) == 0 {
		return nil, none
	}
	return recipients, nil
}

func (p KeyParser) recipient(line string) (age.Recipient, error) {
	if native, err := age.ParseRecipients(strings.NewReader(line)); err == nil {
		return native[0], nil
	}
	if tagged, err := tag.ParseRecipient(line); err == nil {
		return tagged, nil
	}
	if key, err := agessh.ParseRecipient(line); err == nil {
		return key, nil
	}
	// A malformed key of age's own kinds has the shape of a plugin's.
	if key, err := plugin.NewRecipient(line, p.Plugins); err == nil && key.Name() != "pq" && key.Name() != "tag" && key.Name() != "tagpq" {
		return key, p.findPlugin(key.Name())
	}
	return nil, errRecipient
}

// unusableSSHKey describes a well-formed SSH public key that age has refused, and
// returns nothing for any other line. A damaged key of a usable kind is no such key.
func unusableSSHKey(line string) string {
	if key, _, _, _, err := ssh.ParseAuthorizedKey([]byte(line)); err == nil && key.Type() == ssh.KeyAlgoRSA {
		if public, ok := key.(ssh.CryptoPublicKey).CryptoPublicKey().(*rsa.PublicKey); ok && public.N.BitLen() < leastRSABits {
			return fmt.Sprintf("RSA keys below %d bits", leastRSABits)
		}
	}
	// A key repeats its type in its first bytes, also one that the library does not know.
	words := strings.Fields(line)
	for i := 1; i < len(words); i++ {
		kind := words[i-1]
		blob, err := base64.StdEncoding.DecodeString(words[i])
		if err == nil && bytes.HasPrefix(blob, ssh.Marshal(struct{ Kind string }{kind})) && kind != ssh.KeyAlgoRSA && kind != ssh.KeyAlgoED25519 {
			return fmt.Sprintf("SSH keys of type %.64q", kind)
		}
	}
	return ""
}

// Identities reads an age identity file or an SSH private key, with or without a
// passphrase. It unlocks them at once, because age's lazy identities are not safe to
// use on K files at the same time.
func (p KeyParser) Identities(data []byte) ([]age.Identity, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var err error
	if text := bytes.TrimSpace(data); bytes.HasPrefix(text, []byte(armor.Header)) {
		data, err = p.unlock(armor.NewReader(bytes.NewReader(text)))
	} else if bytes.HasPrefix(data, []byte("age-encryption.org/")) {
		data, err = p.unlock(bytes.NewReader(data))
	}
	if err != nil {
		return nil, err
	}
	if block, _ := pem.Decode(data); block != nil {
		return p.sshIdentity(data)
	}
	var identities []age.Identity
	for _, line := range keyLines(string(data)) {
		if native, err := age.ParseIdentities(strings.NewReader(line)); err == nil {
			identities = append(identities, native...)
		} else if key, err := plugin.NewIdentity(line, p.Plugins); err != nil {
			return nil, errIdentity
		} else if p.Plugins == nil {
			return nil, errNoPlugins
		} else {
			identities = append(identities, &pluginIdentity{key: key, parser: p, answers: map[string][]byte{}})
		}
	}
	if len(identities) == 0 {
		return nil, errIdentity
	}
	return identities, nil
}

var errIdentity = errors.New("not an identity: give the file that age-keygen wrote, or an Ed25519 or RSA SSH private key")

func (p KeyParser) passphrase() (string, error) {
	if p.Passphrase == nil {
		return "", errors.New("the identity has a passphrase: give it")
	}
	return p.Passphrase()
}

// unlock decrypts what age --passphrase wrote.
func (p KeyParser) unlock(file io.Reader) ([]byte, error) {
	damaged := errors.New("the encrypted identity is damaged: copy it again")
	sealed, err := io.ReadAll(file)
	if err != nil {
		return nil, damaged
	}
	if header, err := age.ExtractHeader(bytes.NewReader(sealed)); err != nil {
		return nil, damaged
	} else if !bytes.Contains(header, []byte("\n-> scrypt ")) {
		return nil, errors.New("the identity is encrypted to a key, not with a passphrase: decrypt it with age first")
	}
	words, err := p.passphrase()
	if err != nil {
		return nil, err
	}
	wrong := errors.New("wrong passphrase for the identity: try again")
	key, err := age.NewScryptIdentity(words)
	if err != nil {
		return nil, wrong
	}
	plain, err := age.Decrypt(bytes.NewReader(sealed), key)
	if _, noMatch := errors.AsType[*age.NoIdentityMatchError](err); noMatch {
		return nil, wrong
	} else if err != nil {
		return nil, damaged
	}
	data, err := io.ReadAll(plain)
	if err != nil {
		return nil, damaged
	}
	return data, nil
}

func (p KeyParser) sshIdentity(data []byte) ([]age.Identity, error) {
	identity, err := agessh.ParseIdentity(data)
	if _, locked := errors.AsType[*ssh.PassphraseMissingError](err); !locked {
		if err != nil {
			return nil, errIdentity
		}
		return []age.Identity{identity}, nil
	}
	words, err := p.passphrase()
	if err != nil {
		return nil, err
	}
	key, err := ssh.ParseRawPrivateKeyWithPassphrase(data, []byte(words))
	if err != nil {
		return nil, errors.New("wrong passphrase for the SSH key: try again")
	}
	block, err := ssh.MarshalPrivateKey(key, "")
	if err != nil {
		return nil, errors.New("age cannot use this kind of SSH key: use Ed25519 or RSA")
	}
	return p.sshIdentity(pem.EncodeToMemory(block))
}
