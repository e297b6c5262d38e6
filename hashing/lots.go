package hashing

import (
	"crypto/hmac"
	"crypto/sha256"
)

// Lots returns a secret number for each ID, for choices that must not depend on the IDs' order.
// They are the same in all releases, so that choosing twice gives nothing more away.
func (k *Key) Lots(ids []string) []uint64 {
	var f Family
	mac, lots := hmac.New(sha256.New, k.derive(nil, "lot", keyBytes)), make([]uint64, len(ids))
	for u, id := range ids {
		lots[u] = f.sum(mac, id)
	}
	return lots
}
