package projection

import "fmt"

// WKTOf returns the definition of a coordinate system by its EPSG or Esri code, or "" if the
// code is not one of the commonest. All are on datums within two metres of WGS 84, or say theirs.
func WKTOf(code int) string {
	const (
		geographic = `GEOGCS["",DATUM["%s",SPHEROID["",%v,%v]],PRIMEM["",0],UNIT["",0.0174532925199433]]`
		projected  = `PROJCS["",%s,PROJECTION["%s"],PARAMETER["central_meridian",%v],PARAMETER["latitude_of_origin",%v],` +
			`PARAMETER["scale_factor",%v],PARAMETER["false_easting",%v],PARAMETER["false_northing",%v],UNIT["",1]]`
		transverse = "Transverse_Mercator"
	)
	world := fmt.Sprintf(geographic, "WGS 84", 6378137, 298.257223563)
	utm := func(zone, north int) string {
		return fmt.Sprintf(projected, world, transverse, 6*zone-183, 0, 0.9996, 500_000, north)
	}
	switch {
	case code == 4326, code == 4258, code == 4269, code == 4283, code == 4167, code == 4617, code == 7844:
		return world
	case code == 3857, code == 102100, code == 102113, code == 900913:
		return fmt.Sprintf(projected, world, "Mercator_Auxiliary_Sphere", 0, 0, 1, 0, 0)
	case code >= 32601 && code <= 32660, code >= 25828 && code <= 25838, code >= 26901 && code <= 26923: // WGS 84, ETRS89, NAD83
		return utm(code%100, 0)
	case code >= 32701 && code <= 32760, code >= 28348 && code <= 28358, code >= 7846 && code <= 7859: // WGS 84, GDA94, GDA2020
		return utm(code%100, 10_000_000)
	case code == 3006: // Sweden
		return utm(33, 0)
	case code == 3067: // Finland
		return utm(35, 0)
	case code == 2157: // Ireland
		return fmt.Sprintf(projected, world, transverse, -8, 53.5, 0.99982, 600_000, 750_000)
	case code == 2193: // New Zealand
		return fmt.Sprintf(projected, world, transverse, 173, 0, 0.9996, 1_600_000, 10_000_000)
	case code == 27700: // Great Britain
		return fmt.Sprintf(projected, fmt.Sprintf(geographic, "OSGB 1936", 6377563.396, 299.3249646), transverse, -2, 49, 0.9996012717, 400_000, -100_000)
	}
	return ""
}
