package jupyter

import (
	"testing"

	"github.com/econb/econb/internal/testenv"
)

func TestOnlyASignedMessageIsRead(t *testing.T) {
	request := NewMessage("execute_request", nil)
	frames, err := key("right").encode(request.Answer("execute_reply", Content{"status": "ok", "count": 3}))
	if err != nil {
		t.Fatal(err)
	}
	if m, err := key("right").decode(frames); err != nil || m.ParentID != request.ID || m.Text("status") != "ok" || m.Number("count") != 3 {
		t.Errorf("got %+v, %v", m, err)
	}
	_, err = key("wrong").decode(frames)
	testenv.WantError(t, err, "signature")
	_, err = key("right").decode(frames[:4])
	testenv.WantError(t, err, "incomplete")
}
