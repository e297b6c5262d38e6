package release

import (
	"bytes"
	"encoding/pem"
	"errors"
	"strings"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"golang.org/x/crypto/ssh"
)

// The libraries' errors are dropped here, since they can quote key material.

// ParseRecipients reads age or SSH public keys, one on each line. Empty lines and
// those that begin with # are passed over.
func ParseRecipients(text string) ([]age.Recipient, error) {
	invalid := errors.New("not a public key: give age1..., ssh-ed25519 ... or ssh-rsa ..., or a file of such lines")
	var recipients []age.Recipient
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if native, err := age.ParseRecipients(strings.NewReader(line)); err == nil {
			recipients = append(recipients, native...)
		} else if recipient, err := agessh.ParseRecipient(line); err == nil {
			recipients = append(recipients, recipient)
		} else {
			return nil, invalid
		}
	}
	if len(recipients) == 0 {
		return nil, invalid
	}
	return recipients, nil
}

// ParseIdentities reads an age identity file or an SSH private key. It calls
// passphrase only for an SSH key that needs one.
func ParseIdentities(data []byte, passphrase func() (string, error)) ([]age.Identity, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if identities, err := age.ParseIdentities(bytes.NewReader(data)); err == nil {
		return identities, nil
	}
	identity, err := agessh.ParseIdentity(data)
	if _, locked := errors.AsType[*ssh.PassphraseMissingError](err); locked && passphrase != nil {
		words, askErr := passphrase()
		if askErr != nil {
			return nil, askErr
		}
		return unlockSSH(data, words)
	}
	if err != nil {
		return nil, errors.New("not an identity: give the file that age-keygen wrote, or an Ed25519 or RSA SSH private key")
	}
	return []age.Identity{identity}, nil
}

// unlockSSH decrypts at once, because agessh's own lazy identity is not safe to
// use on K files at the same time.
func unlockSSH(data []byte, passphrase string) ([]age.Identity, error) {
	key, err := ssh.ParseRawPrivateKeyWithPassphrase(data, []byte(passphrase))
	if err != nil {
		return nil, errors.New("wrong passphrase for the SSH key: try again")
	}
	block, err := ssh.MarshalPrivateKey(key, "")
	if err != nil {
		return nil, errors.New("age cannot use this kind of SSH key: use Ed25519 or RSA")
	}
	return ParseIdentities(pem.EncodeToMemory(block), nil)
}
