package hashing

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/armor"
	"golang.org/x/text/encoding/unicode"
)

const (
	fixedHex  = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
	fixedLine = "TEMPOHASH-SECRET-KEY-1 " + fixedHex + " 3cb63a33\n"
)

func saying(words string) func() (string, error) {
	return func() (string, error) { return words, nil }
}

func written(key *Key, passphrase string) string {
	var file strings.Builder
	must(0, key.Write(&file, passphrase))
	return file.String()
}

// cheaplyProtected spares the tests a second of scrypt for each try.
func cheaplyProtected(text string) string {
	var file strings.Builder
	recipient, armoured := must(age.NewScryptRecipient("sesame")), armor.NewWriter(&file)
	recipient.SetWorkFactor(2)
	sealed := must(age.Encrypt(armoured, recipient))
	must(io.WriteString(sealed, text))
	must(0, errors.Join(sealed.Close(), armoured.Close()))
	return file.String()
}

func TestKeyFilesSurviveEditors(t *testing.T) {
	for _, file := range []string{fixedLine, written(fixedKey(), ""), cheaplyProtected(fixedLine)} {
		for name, saved := range map[string]string{
			"as written":  file,
			"CRLF":        strings.ReplaceAll(file, "\n", "\r\n"),
			"BOM":         "\ufeff" + file,
			"UTF-16":      must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)),
			"no newline":  strings.TrimSpace(file),
			"empty lines": "\n" + file + "\n\n",
		} {
			if key, err := ReadKey(strings.NewReader(saved), saying("sesame")); err != nil || *key.secret != *fixedKey().secret {
				t.Errorf("%s of %.20q: %v", name, file, err)
			}
		}
	}
}

func TestBadKeyFilesAreNamedButNotQuoted(t *testing.T) {
	protected := cheaplyProtected(fixedLine)
	for _, c := range []struct {
		file       string
		passphrase func() (string, error)
		want       string
	}{
		{"", nil, "not a tempohash secret key"},
		{fixedHex, nil, "not a tempohash secret key"},
		{"untrusted comment: tempohash public key\n" + fixedKey().PublicKey().String(), nil, "not its .pub"},
		{strings.Replace(fixedLine, "0a0b", "0a0c", 1), nil, "damaged"},
		{fixedLine[:60], nil, "damaged"},
		{keyLabel, nil, "damaged"},
		{strings.Replace(fixedLine, "KEY-1", "KEY-2", 1), nil, "upgrade"},
		{fixedLine + written(NewKey(), ""), nil, "more than one key"},
		{protected, nil, "--passphrase-file"},
		{protected, saying("barley"), "wrong passphrase"},
		{protected, saying(""), "wrong passphrase"},
		{protected[:len(protected)-60], saying("sesame"), "damaged"},
		{protected, func() (string, error) { return "", errors.New("no terminal") }, "no terminal"},
	} {
		_, err := ReadKey(strings.NewReader(c.file), c.passphrase)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), fixedHex[:8]) {
			t.Errorf("%.40q gives %v, want %q", c.file, err, c.want)
		}
	}
}

func TestPassphraseHidesTheKey(t *testing.T) {
	if testing.Short() {
		t.Skip("scrypt is slow")
	}
	file := written(fixedKey(), "sesame")
	if raw := must(io.ReadAll(armor.NewReader(strings.NewReader(file)))); bytes.Contains(raw, []byte(fixedHex[:8])) {
		t.Error("the secret is in the file")
	}
	if key, err := ReadKey(strings.NewReader(file), saying("sesame")); err != nil || *key.secret != *fixedKey().secret {
		t.Errorf("the key does not come back: %v", err)
	}
}

func TestGoldenKeysOpen(t *testing.T) {
	for _, name := range []string{"plain.key", "protected.key"} {
		if name == "protected.key" && testing.Short() {
			continue // scrypt is slow
		}
		path := "testdata/golden/" + name
		key, err := ReadKey(bytes.NewReader(must(os.ReadFile(path))), saying("correct horse"))
		if err != nil || !bytes.Contains(must(os.ReadFile(path+".pub")), []byte(key.PublicKey().String())) {
			t.Errorf("%s no longer gives its public key: %v", name, err)
		}
	}
}

func TestEveryKeyVersionHasAGoldenExample(t *testing.T) {
	for version := 1; version <= keyVersion; version++ {
		opens := func(path string) bool {
			file := must(os.ReadFile(path))
			if !bytes.Contains(file, fmt.Appendf(nil, "%s%d ", keyLabel, version)) {
				return false
			}
			_, err := ReadKey(bytes.NewReader(file), nil)
			return err == nil
		}
		if !slices.ContainsFunc(must(filepath.Glob("testdata/golden/*.key")), opens) {
			t.Errorf("no golden key of version %d opens: add one to testdata/golden", version)
		}
	}
}

func FuzzReadKey(f *testing.F) {
	f.Add(written(fixedKey(), ""))
	f.Add(cheaplyProtected(fixedLine))
	f.Add("\xff\xfeT\x00")
	f.Fuzz(func(t *testing.T, file string) {
		// The second form takes the input past the encryption's own checks.
		for _, file := range []string{file, cheaplyProtected(file)} {
			key, err := ReadKey(strings.NewReader(file), saying("sesame"))
			if err != nil && strings.Contains(err.Error(), fixedHex[:8]) {
				t.Fatalf("the error quotes the key: %v", err)
			}
			if err == nil && *key.secret != *fixedKey().secret {
				t.Fatal("a changed key passes its checksum")
			}
		}
	})
}
