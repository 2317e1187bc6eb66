<GAOS_parcel xmlns:gml="http://www.opengis.net/gml">
  <Field id="boundary"><geometry><gml:Polygon srsName="EPSG:4258">
    <gml:outerBoundaryIs><gml:LinearRing>
      <gml:coordinates>11.5,48.1 11.5000805574,48.1 11.5000805574,48.1000359737 11.5,48.1000359737 11.5,48.1</gml:coordinates>
    </gml:LinearRing></gml:outerBoundaryIs>
    <gml:innerBoundaryIs><gml:LinearRing>
      <gml:coordinates>11.5000268525,48.1000134901 11.5000402787,48.1000134901 11.5000402787,48.1000224836 11.5000268525,48.1000224836 11.5000268525,48.1000134901</gml:coordinates>
    </gml:LinearRing></gml:innerBoundaryIs>
  </gml:Polygon></geometry></Field>
</GAOS_parcel>
