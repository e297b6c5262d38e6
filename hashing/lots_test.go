package hashing

import (
	"bytes"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"testing"
)

func TestLotsAreAsDocumented(t *testing.T) {
	secret := bytes.Repeat([]byte{7}, keyBytes)
	mac := hmac.New(sha256.New, must(hkdf.Key(sha256.New, secret, nil, "tempohash/1/lot", 32)))
	mac.Write([]byte("alice"))
	if lots := keyOf(secret).Lots([]string{"bob", "alice"}); lots[1] != binary.BigEndian.Uint64(mac.Sum(nil)) || lots[0] == lots[1] {
		t.Errorf("got %x", lots)
	}
}
