import java.io.BufferedReader;
import java.io.InputStreamReader;
import org.hipparchus.CalculusFieldElement;
import org.hipparchus.geometry.euclidean.threed.FieldVector3D;
import org.hipparchus.geometry.euclidean.threed.Vector3D;
import org.orekit.bodies.GeodeticPoint;
import org.orekit.bodies.OneAxisEllipsoid;
import org.orekit.frames.Frame;
import org.orekit.frames.FramesFactory;
import org.orekit.models.earth.atmosphere.NRLMSISE00;
import org.orekit.models.earth.atmosphere.NRLMSISE00InputParameters;
import org.orekit.time.AbsoluteDate;
import org.orekit.time.FieldAbsoluteDate;
import org.orekit.time.TimeScale;
import org.orekit.time.TimeScalesFactory;
import org.orekit.utils.Constants;
import org.orekit.utils.ExtendedPositionProvider;

/**
 * Prints the density of NRLMSISE-00 in kg/m3, at the altitudes in km that are its arguments, for each input line of
 * "days since 1 January, 00 UTC; latitude; longitude". The Earth stands still and a mean Sun goes round it, so that
 * Orekit needs no data files.
 */
public class Densities {
  public static void main(String[] altitudesKm) throws Exception {
    TimeScale clock = TimeScalesFactory.getTAI();
    AbsoluteDate newYear = new AbsoluteDate(2003, 1, 1, clock);
    Frame frame = FramesFactory.getGCRF();
    OneAxisEllipsoid earth =
        new OneAxisEllipsoid(Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, frame);
    ExtendedPositionProvider sun = new ExtendedPositionProvider() {
      public Vector3D getPosition(AbsoluteDate date, Frame in) {
        return new Vector3D(Math.PI * (1 - 2 * date.durationFrom(newYear) / 86400), 0).scalarMultiply(1.5e11);
      }
      public <T extends CalculusFieldElement<T>> FieldVector3D<T> getPosition(FieldAbsoluteDate<T> date, Frame in) {
        return new FieldVector3D<>(date.getField(), getPosition(date.toAbsoluteDate(), in));
      }
    };
    // The values that the model's authors prescribe below 80 km.
    NRLMSISE00InputParameters activity = new NRLMSISE00InputParameters() {
      public AbsoluteDate getMinDate() { return AbsoluteDate.PAST_INFINITY; }
      public AbsoluteDate getMaxDate() { return AbsoluteDate.FUTURE_INFINITY; }
      public double getDailyFlux(AbsoluteDate date) { return 150; }
      public double getAverageFlux(AbsoluteDate date) { return 150; }
      public double[] getAp(AbsoluteDate date) { return new double[] {4, 4, 4, 4, 4, 4, 4}; }
    };
    NRLMSISE00 model = new NRLMSISE00(activity, sun, earth, clock);

    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      String[] cells = line.split(" ");
      AbsoluteDate date = newYear.shiftedBy(86400 * Double.parseDouble(cells[0]));
      double latitude = Math.toRadians(Double.parseDouble(cells[1]));
      double longitude = Math.toRadians(Double.parseDouble(cells[2]));
      StringBuilder row = new StringBuilder();
      for (String km : altitudesKm) {
        Vector3D place = earth.transform(new GeodeticPoint(latitude, longitude, 1000 * Double.parseDouble(km)));
        row.append(model.getDensity(date, place, frame)).append(' ');
      }
      System.out.println(row.toString().trim());
    }
  }
}
