package parquetfile

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// formatter writes a value that is not null as a CSV file would have it.
type formatter func(parquet.Value) string

const (
	localLayout = "2006-01-02T15:04:05.999999999"
	// unixJulianDay is the Julian day of 1 January 1970, for the times of Spark and Impala.
	unixJulianDay = 2_440_588
	secondsADay   = 24 * 60 * 60
	// maxDecimalDigits is what 256 bits hold.
	maxDecimalDigits = 77
)

// formatterOf returns nil for a type that has no plain text.
func formatterOf(t parquet.Type) formatter {
	var logical format.LogicalTypeValue
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch l := logical.(type) {
	case *format.TimestampType:
		layout, perSecond := localLayout, unitsPerSecond(l.Unit)
		if l.IsAdjustedToUTC {
			layout += "Z"
		}
		return func(v parquet.Value) string { return timeOf(v.Int64(), perSecond).Format(layout) }
	case *format.TimeType:
		perSecond := unitsPerSecond(l.Unit)
		return func(v parquet.Value) string { return timeOf(v.Int64(), perSecond).Format("15:04:05.999999999") }
	case *format.DateType:
		return func(v parquet.Value) string { return timeOf(int64(v.Int32())*secondsADay, 1).Format(time.DateOnly) }
	case *format.DecimalType:
		if l.Scale < 0 || l.Scale > maxDecimalDigits {
			return nil
		}
		return decimalFormatter(int(l.Scale))
	case *format.IntType:
		if !l.IsSigned && t.Kind() == parquet.Int32 {
			return func(v parquet.Value) string { return strconv.FormatUint(uint64(v.Uint32()), 10) }
		} else if !l.IsSigned {
			return func(v parquet.Value) string { return strconv.FormatUint(v.Uint64(), 10) }
		}
	case *format.UUIDType:
		return func(v parquet.Value) string {
			b := v.ByteArray()
			return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}
	case *format.NullType:
		return func(parquet.Value) string { return "" }
	case nil, *format.StringType, *format.EnumType, *format.JsonType:
	default:
		return nil
	}
	return plainFormatters[t.Kind()]
}

var plainFormatters = map[parquet.Kind]formatter{
	parquet.Boolean: func(v parquet.Value) string { return strconv.FormatBool(v.Boolean()) },
	parquet.Int32:   func(v parquet.Value) string { return strconv.Itoa(int(v.Int32())) },
	parquet.Int64:   func(v parquet.Value) string { return strconv.FormatInt(v.Int64(), 10) },
	parquet.Float:   func(v parquet.Value) string { return floatText(float64(v.Float()), 32) },
	parquet.Double:  func(v parquet.Value) string { return floatText(v.Double(), 64) },
	// Such a time does not say whether it is in UTC, but Spark, which writes most of them, means that.
	parquet.Int96: func(v parquet.Value) string {
		n := v.Int96()
		return time.Unix((int64(n[2])-unixJulianDay)*secondsADay, int64(n[1])<<32|int64(n[0])).UTC().Format(time.RFC3339Nano)
	},
	parquet.ByteArray: func(v parquet.Value) string {
		if !utf8.Valid(v.ByteArray()) {
			return hex.EncodeToString(v.ByteArray())
		}
		return string(v.ByteArray())
	},
}

func floatText(x float64, bits int) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, bits)
}

func unitsPerSecond(unit format.TimeUnit) int64 {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return 1e3
	case *format.MicroSeconds:
		return 1e6
	}
	return 1e9
}

func timeOf(units, perSecond int64) time.Time {
	return time.Unix(units/perSecond, units%perSecond*(1e9/perSecond)).UTC()
}

func decimalFormatter(scale int) formatter {
	divisor := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return func(v parquet.Value) string {
		n := new(big.Int)
		switch v.Kind() {
		case parquet.Int32:
			n.SetInt64(int64(v.Int32()))
		case parquet.Int64:
			n.SetInt64(v.Int64())
		default:
			b := v.ByteArray()
			if len(b) > maxDecimalDigits {
				return "a decimal with too many digits"
			}
			n.SetBytes(b)
			if len(b) > 0 && b[0] >= 0x80 { // two's complement
				n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
			}
		}
		return new(big.Rat).SetFrac(n, divisor).FloatString(scale)
	}
}
