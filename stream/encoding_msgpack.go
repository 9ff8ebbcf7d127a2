package stream

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/vmihailenco/msgpack/v5"
)

func marshalPacked(v any) ([]byte, error) {
	var buf bytes.Buffer
	e := msgpack.NewEncoder(&buf)
	e.UseCompactInts(true)
	err := pack(e, reflect.ValueOf(v))
	return buf.Bytes(), err
}

// pack writes v in the shape of its JSON form, except that bytes stay binary.
// Left to itself, msgpack drops the zones of times and shuffles most maps.
func pack(e *msgpack.Encoder, v reflect.Value) error {
	if !v.IsValid() {
		return e.EncodeNil()
	}
	if v.Type().NumMethod() > 0 && v.Type().Implements(reflect.TypeFor[json.Marshaler]()) {
		return packMarshaler(e, v.Interface())
	}
	switch kind := v.Kind(); {
	case kind == reflect.String:
		return e.EncodeString(strings.ToValidUTF8(v.String(), "\ufffd"))
	case kind == reflect.Pointer || kind == reflect.Interface:
		return pack(e, v.Elem())
	case (kind == reflect.Slice || kind == reflect.Map) && v.IsNil():
		return e.EncodeNil()
	case kind == reflect.Struct:
		return packStruct(e, v)
	case kind == reflect.Map:
		fields := make([]packedField, 0, v.Len())
		for key, value := range v.Seq2() {
			fields = append(fields, packedField{fmt.Sprint(key), value})
		}
		slices.SortFunc(fields, func(a, b packedField) int { return strings.Compare(a.name, b.name) })
		return packFields(e, fields)
	case v.Type() == reflect.TypeFor[[]string]() && v.CanInterface():
		return packStrings(e, v.Interface().([]string))
	case kind == reflect.Array || kind == reflect.Slice && v.Type().Elem().Kind() != reflect.Uint8:
		err := e.EncodeArrayLen(v.Len())
		for i := 0; i < v.Len() && err == nil; i++ {
			err = pack(e, v.Index(i))
		}
		return err
	default:
		return e.EncodeValue(v)
	}
}

// packStrings is a quicker way to pack a list of segments, which is most of a partitions message.
func packStrings(e *msgpack.Encoder, list []string) error {
	err := e.EncodeArrayLen(len(list))
	for i := 0; i < len(list) && err == nil; i++ {
		err = e.EncodeString(strings.ToValidUTF8(list[i], "\ufffd"))
	}
	return err
}

func packMarshaler(e *msgpack.Encoder, v any) error {
	text, err := json.Marshal(v)
	if err != nil {
		return err
	}
	var plain any
	if err := json.Unmarshal(text, &plain); err != nil {
		return err
	}
	return pack(e, reflect.ValueOf(plain))
}

type packedField struct {
	name  string
	value reflect.Value
}

// packStruct knows the json tag's name, "-" and omitzero. It refuses what would
// make the two encodings differ.
func packStruct(e *msgpack.Encoder, v reflect.Value) error {
	fields := make([]packedField, 0, v.NumField())
	for field, value := range v.Fields() {
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case name == "-" || !field.IsExported() && !field.Anonymous:
		case name == "" || option != "" && option != "omitzero":
			return fmt.Errorf("field %s of %s needs a json tag with a name, and no option but omitzero", field.Name, v.Type())
		case option == "" || !value.IsZero():
			fields = append(fields, packedField{name, value})
		}
	}
	return packFields(e, fields)
}

func packFields(e *msgpack.Encoder, fields []packedField) error {
	err := e.EncodeMapLen(len(fields))
	for i := 0; i < len(fields) && err == nil; i++ {
		err = errors.Join(e.EncodeString(fields[i].name), pack(e, fields[i].value))
	}
	return err
}
