package main

import (
	"bytes"
	"crypto/ecdh"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/hpke"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"errors"
	"io"
	"log"
	"os"

	"filippo.io/age"
	"filippo.io/age/armor"
	"filippo.io/age/plugin"
	"filippo.io/age/tag"
	"golang.org/x/crypto/ssh"
)

func orExit[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A hardwareKey stands for a token with an age1tag1 recipient.
type hardwareKey struct{ secret []byte }

func (k hardwareKey) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	calls := orExit(os.OpenFile(os.Getenv("WORK")+"/token.log", os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600))
	orExit(calls.WriteString("asked\n"))
	if calls.Close(); string(k.secret) == "unplugged" {
		return nil, errors.New("no token for " + plugin.EncodeIdentity("token", k.secret))
	}
	private := orExit(hpke.NewDHKEMPrivateKey(orExit(ecdh.P256().NewPrivateKey(k.secret))))
	for _, stanza := range stanzas {
		if stanza.Type == "p256tag" {
			shared := orExit(base64.RawStdEncoding.DecodeString(stanza.Args[1]))
			return orExit(hpke.NewRecipient(shared, private, hpke.HKDFSHA256(), hpke.ChaCha20Poly1305(), []byte("age-encryption.org/p256tag"))).Open(nil, stanza.Body)
		}
	}
	return nil, age.ErrIncorrectIdentity
}

// tokenPlugin is the program age-plugin-token.
func tokenPlugin() {
	p := orExit(plugin.New("token"))
	p.HandleIdentity(func(secret []byte) (age.Identity, error) { return hardwareKey{secret}, nil })
	p.HandleRecipient(func(public []byte) (age.Recipient, error) { return tag.NewClassicRecipient(public) })
	os.Exit(p.Main())
}

// writeAgeKeys writes keys of each kind, so that none is committed.
func writeAgeKeys() {
	seal := func(text string, to age.Recipient) []byte {
		return orExit(io.ReadAll(orExit(age.EncryptReader(bytes.NewBufferString(text), to))))
	}
	native, words := orExit(age.GenerateX25519Identity()), orExit(age.NewScryptRecipient("open sesame"))
	words.SetWorkFactor(2)
	locked, armoured := seal("# mine\n"+native.String()+"\n", words), new(bytes.Buffer)
	out := armor.NewWriter(armoured)
	orExit(out.Write(locked))
	out.Close()

	curve := orExit(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	point, quantum := orExit(curve.PublicKey.Bytes()), orExit(hpke.MLKEM768P256().GenerateKey())
	compressed := append([]byte{2 | point[64]&1}, point[1:33]...)
	sshLine := func(key any) string { return string(ssh.MarshalAuthorizedKey(orExit(ssh.NewPublicKey(key)))) }
	wire := func(kind string) string {
		return kind + " " + base64.StdEncoding.EncodeToString(ssh.Marshal(struct{ Kind, Key string }{kind, "short"})) + "\n"
	}
	public := native.Recipient().String() + "\n"
	for name, content := range map[string]string{
		"native.pub": public, "binary.age": string(locked), "cut.age": string(locked[:len(locked)-5]),
		"armoured.age": "\n" + string(bytes.ReplaceAll(armoured.Bytes(), []byte("\n"), []byte("\r\n"))),
		"to-a-key.age": string(seal(native.String(), native.Recipient())),
		"tag.pub":      plugin.EncodeRecipient("tag", compressed),
		"tagpq.pub":    plugin.EncodeRecipient("tagpq", quantum.PublicKey().Bytes()),
		"bad-tag.pub":  plugin.EncodeRecipient("tag", compressed[1:]),
		"token.pub":    plugin.EncodeRecipient("token", compressed),
		"absent.pub":   plugin.EncodeRecipient("absent", compressed),
		"token.id":     plugin.EncodeIdentity("token", orExit(curve.Bytes())),
		"unplugged.id": plugin.EncodeIdentity("token", []byte("unplugged")),
		"ecdsa.pub":    sshLine(&curve.PublicKey),
		"team.pub":     "no-pty " + sshLine(&curve.PublicKey) + public + sshLine(&orExit(rsa.GenerateKey(rand.Reader, 1024)).PublicKey) + wire("ssh-future"),
		"damaged.pub":  public + wire("ssh-ed25519"),
	} {
		orExit(0, os.WriteFile(name, []byte(content), 0o600))
	}
}
