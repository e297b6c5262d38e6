package release

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"

	"aead.dev/minisign"
	"filippo.io/age"

	"github.com/tempohash/tempohash/formats"
)

const (
	// maxManifestBytes holds the most parts of the most hash functions.
	maxManifestBytes = 80 << 20
	// maxSignatureBytes is several times a minisign signature with its comments.
	maxSignatureBytes = 1 << 12
	// maxAgeHeaderBytes holds hundreds of recipients, but not enough to stall a reader.
	maxAgeHeaderBytes = 1 << 18
	// A file is hashed through a buffer that fits the cache, in steps short enough for a prompt Ctrl-C.
	hashBufferBytes, hashStepBytes = 1 << 18, 1 << 24
)

// OpenOptions says whom to trust and how to decrypt.
type OpenOptions struct {
	// Signer, if set, must have signed the release. Without it the signature is
	// checked only against the key that the release names, which says nothing of
	// its origin.
	Signer *minisign.PublicKey
	// Identities decrypt an encrypted release.
	Identities []age.Identity
	Resources  formats.Resources
}

// A Release is a folder whose manifest and signature have been checked. Each
// other file is checked against its hash when it is read, before it is parsed.
type Release struct {
	// Manifest must not be changed.
	Manifest *Manifest
	// Digest is the SHA-256 of the manifest in hex, which covers every file.
	Digest string

	folder  fs.FS
	options OpenOptions
}

// Open opens the release in a folder.
func Open(dir string, options OpenOptions) (*Release, error) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("%s is not a folder that can be read: give the folder that holds %s", dir, ManifestName)
	}
	return OpenFS(os.DirFS(dir), options)
}

// OpenFS opens the release at the root of a file system, whose files must
// implement [io.ReaderAt].
func OpenFS(folder fs.FS, options OpenOptions) (*Release, error) {
	r := &Release{folder: folder, options: options}
	if _, err := fs.Lstat(folder, ManifestName); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the folder has no %s: give the folder that `tempohash publish` wrote", ManifestName)
	}
	manifest, err := r.readSmall(ManifestName, maxManifestBytes)
	if err != nil {
		return nil, err
	}
	signature, err := r.readSmall(SignatureName, maxSignatureBytes)
	if err != nil {
		return nil, err
	}
	if r.Manifest, err = parseSigned(manifest, signature, options.Signer); err != nil {
		return nil, err
	}
	digest := sha256.Sum256(manifest)
	r.Digest = hex.EncodeToString(digest[:])
	return r, nil
}

// parseSigned parses nothing that a demanded signer has not signed.
func parseSigned(manifest, signature []byte, demanded *minisign.PublicKey) (*Manifest, error) {
	mismatch := damaged(ManifestName, "does not match its signature")
	if demanded != nil && !minisign.Verify(*demanded, manifest, signature) {
		if s := new(minisign.Signature); s.UnmarshalText(signature) == nil && s.KeyID != demanded.ID() {
			return nil, errors.New("the release was signed by another key than --signer: do not trust it, or check the key with its owner")
		}
		return nil, mismatch
	}
	m, err := ParseManifest(manifest)
	if err != nil {
		return nil, err
	}
	if named, _ := m.signer(); !minisign.Verify(named, manifest, signature) {
		return nil, mismatch
	}
	return m, nil
}

// OriginChecked reports whether the signature was checked against a key that
// came from outside the release.
func (r *Release) OriginChecked() bool { return r.options.Signer != nil }

// openPlain refuses links, which could lead out of the folder, and devices and
// pipes, which could block.
func (r *Release) openPlain(name string) (fs.File, int64, error) {
	var size int64
	for at := name; at != "."; at = path.Dir(at) {
		info, err := fs.Lstat(r.folder, at)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil, 0, damaged(name, "is missing")
		case err != nil:
			return nil, 0, err
		case at == name && !info.Mode().IsRegular() || at != name && !info.IsDir():
			return nil, 0, damaged(at, "is a link or a special file")
		case at == name:
			size = info.Size()
		}
	}
	file, err := r.folder.Open(name)
	return file, size, err
}

func (r *Release) readSmall(name string, limit int64) ([]byte, error) {
	file, size, err := r.openPlain(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if size > limit {
		return nil, damaged(name, "is too large")
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = content.ReadFrom(io.LimitReader(file, limit))
	return content.Bytes(), err
}

// openChecked returns a file that matches its entry.
func (r *Release) openChecked(ctx context.Context, entry *File) (_ fs.File, err error) {
	file, size, err := r.openPlain(entry.Path)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			file.Close()
		}
	}()
	if size != entry.Bytes {
		return nil, damaged(entry.Path, fmt.Sprintf("has %d bytes where the manifest says %d", size, entry.Bytes))
	}
	hash, buffer := sha256.New(), make([]byte, min(hashBufferBytes, size+1))
	for done := int64(0); done < size && ctx.Err() == nil; done += hashStepBytes {
		if _, err := io.CopyBuffer(hash, io.LimitReader(file, hashStepBytes), buffer); err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if hex.EncodeToString(hash.Sum(nil)) != entry.SHA256 {
		return nil, damaged(entry.Path, "does not match its SHA-256 in the manifest")
	}
	return file, nil
}

// CheckHashes checks every file against the manifest, without decrypting or
// parsing any.
func (r *Release) CheckHashes(ctx context.Context) error {
	for i := range r.Manifest.Files {
		file, err := r.openChecked(ctx, &r.Manifest.Files[i])
		if err != nil {
			return err
		}
		file.Close()
	}
	return nil
}

// ErrEncrypted is wrapped when no identity opens a file.
var ErrEncrypted = errors.New("give --identity with the secret key of one of its recipients")

// decrypted returns the Parquet bytes of a checked file.
func (r *Release) decrypted(file fs.File, entry *File) (*io.SectionReader, error) {
	content, ok := file.(io.ReaderAt)
	if !ok {
		return nil, errors.New("the release's file system cannot read at an offset: copy it to a local folder")
	}
	if !r.Manifest.Encrypted {
		return io.NewSectionReader(content, 0, entry.Bytes), nil
	}
	locked := fmt.Errorf("%s is encrypted: %w", entry.Path, ErrEncrypted)
	if len(r.options.Identities) == 0 {
		return nil, locked
	}
	if _, err := age.ExtractHeader(io.NewSectionReader(content, 0, maxAgeHeaderBytes)); err != nil {
		return nil, damaged(entry.Path, "is not an age file")
	}
	plain, size, err := age.DecryptReaderAt(content, entry.Bytes, r.options.Identities...)
	if _, noMatch := errors.AsType[*age.NoIdentityMatchError](err); noMatch {
		return nil, locked
	} else if err != nil {
		return nil, damaged(entry.Path, "cannot be decrypted")
	}
	return io.NewSectionReader(plain, 0, size), nil
}

// Unlisted returns the paths in the folder that are no part of the release.
// Nothing reads them, and the signature does not cover them.
func (r *Release) Unlisted() ([]string, error) {
	listed := map[string]bool{ManifestName: true, SignatureName: true, ".": true}
	for _, file := range r.Manifest.Files {
		for at := file.Path; !listed[at]; at = path.Dir(at) {
			listed[at] = true
		}
	}
	var others []string
	err := fs.WalkDir(r.folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || listed[name] {
			return err
		}
		if others = append(others, name); entry.IsDir() {
			return fs.SkipDir
		}
		return nil
	})
	return slices.Clip(others), err
}
