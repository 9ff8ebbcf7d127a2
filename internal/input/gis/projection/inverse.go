package projection

import "math"

// ellipsoid has a semi-major axis in metres, and an eccentricity.
type ellipsoid struct{ a, e float64 }

func newEllipsoid(a, inverseFlattening float64) ellipsoid {
	if inverseFlattening == 0 {
		return ellipsoid{a, 0} // a sphere
	}
	f := 1 / inverseFlattening
	return ellipsoid{a, math.Sqrt(f * (2 - f))}
}

// isometric returns the isometric latitude, in which both conformal projections are simple.
func (e ellipsoid) isometric(lat float64) float64 {
	return math.Asinh(math.Tan(lat)) - e.e*math.Atanh(e.e*math.Sin(lat))
}

// fromIsometric inverts isometric. Each round gains two digits.
func (e ellipsoid) fromIsometric(psi float64) (lat float64) {
	for range 7 {
		lat = math.Atan(math.Sinh(psi + e.e*math.Atanh(e.e*math.Sin(lat))))
	}
	return lat
}

// parallel returns the radius of a circle of latitude, in semi-major axes.
func (e ellipsoid) parallel(lat float64) float64 {
	sin, cos := math.Sincos(lat)
	return cos / math.Sqrt(1-e.e*e.e*sin*sin)
}

// transverseMercator uses Krüger's series to the third order, which is good to a millimetre
// within 3,000 km of the meridian.
func (e ellipsoid) transverseMercator(origin, scale float64) inverse {
	minor := math.Sqrt(1 - e.e*e.e)
	n := (1 - minor) / (1 + minor)
	radius := scale * e.a / (1 + n) * (1 + n*n/4 + n*n*n*n/64)
	conformal := math.Atan(math.Sinh(e.isometric(origin)))
	toOrigin := conformal
	for j, alpha := range [3]float64{n/2 - 2*n*n/3 + 5*n*n*n/16, 13*n*n/48 - 3*n*n*n/5, 61 * n * n * n / 240} {
		toOrigin += alpha * math.Sin(2*float64(j+1)*conformal)
	}
	return func(x, y float64) (lon, lat float64) {
		xi, eta := y/radius+toOrigin, x/radius
		u, v := xi, eta
		for j, beta := range [3]float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480} {
			k := 2 * float64(j+1)
			u -= beta * math.Sin(k*xi) * math.Cosh(k*eta)
			v -= beta * math.Cos(k*xi) * math.Sinh(k*eta)
		}
		return math.Atan2(math.Sinh(v), math.Cos(u)), e.fromIsometric(math.Atanh(math.Sin(u) / math.Cosh(v)))
	}
}

// conformalConic is Lambert's, with two standard parallels, which may be the same.
func (e ellipsoid) conformalConic(origin, first, second, scale float64) inverse {
	cone := math.Sin(first)
	if first != second {
		cone = math.Log(e.parallel(first)/e.parallel(second)) / (e.isometric(second) - e.isometric(first))
	}
	atEquator := scale * e.a * e.parallel(first) * math.Exp(cone*e.isometric(first)) / cone
	atOrigin, sign := atEquator*math.Exp(-cone*e.isometric(origin)), math.Copysign(1, cone)
	return func(x, y float64) (lon, lat float64) {
		radius := sign * math.Hypot(x, atOrigin-y)
		return math.Atan2(sign*x, sign*(atOrigin-y)) / cone, e.fromIsometric(-math.Log(radius/atEquator) / cone)
	}
}

// azimuthalEqualArea is Lambert's, which the European grid uses. It works on the sphere
// that has the ellipsoid's area.
func (e ellipsoid) azimuthalEqualArea(origin float64) inverse {
	e2 := e.e * e.e
	area := func(lat float64) float64 { // from the equator up to a latitude
		sin := math.Sin(lat)
		if e.e == 0 {
			return 2 * sin
		}
		return (1 - e2) * (sin/(1-e2*sin*sin) + math.Atanh(e.e*sin)/e.e)
	}
	radius := e.a * math.Sqrt(area(math.Pi/2)/2)
	sinOrigin, cosOrigin := math.Sincos(math.Asin(area(origin) / area(math.Pi/2)))
	stretch := e.a * e.parallel(origin) / (radius * cosOrigin)
	return func(x, y float64) (lon, lat float64) {
		x, y = x/stretch, y*stretch
		distance := max(math.Hypot(x, y), 1e-9)
		sin, cos := math.Sincos(2 * math.Asin(distance/(2*radius)))
		onSphere := math.Asin(cos*sinOrigin + y*sin*cosOrigin/distance)
		e4, e6 := e2*e2, e2*e2*e2
		lat = onSphere + (e2/3+31*e4/180+517*e6/5040)*math.Sin(2*onSphere) + (23*e4/360+251*e6/3780)*math.Sin(4*onSphere) + 761*e6/45360*math.Sin(6*onSphere)
		return math.Atan2(x*sin, distance*cosOrigin*cos-y*sinOrigin*sin), lat
	}
}
