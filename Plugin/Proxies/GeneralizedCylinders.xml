<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="GeneralizedCylinders" label="Generalized Cylinders"
      class="vtkCellRayGeneralizedCylinders">
      <Documentation short_help="Make vessels of centre lines, for X-rays.">
        Sweeps a contour along each line, and combines the solids as sets. Radiograph and Exact
        Volume draw the output Sections as matter. The output Surface is to look at.
      </Documentation>
      <OutputPort name="Sections" index="0" />
      <OutputPort name="Surface" index="1" />

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkPolyData" />
          <DataType value="vtkUnstructuredGrid" />
        </DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="any" number_of_components="1" optional="1" />
        <InputArrayDomain name="vectors" attribute_type="point" number_of_components="3"
          optional="1" />
        <Documentation>
          Centre lines, as polylines, or a group of them.
        </Documentation>
      </InputProperty>

      <IntVectorProperty name="Curve" command="SetCurve" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Polyline" />
          <Entry value="1" text="Spline" />
          <Entry value="2" text="Hermite" />
        </EnumerationDomain>
        <Documentation>
          Polyline takes the lines as they are. Spline lays cubic curves through their points.
          Hermite does so with the tangents that are given.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="Tangents" command="SelectTangents" number_of_elements="5"
        element_types="0 0 0 0 2" default_values="None;0;0;0;None" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" none_string="None" input_domain_name="vectors">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Curve"
            value="2" />
        </Hints>
        <Documentation>
          The tangent at each point: the derivative by a parameter that runs from 0 to 1 between two
          points. It replaces StartTangent and EndTangent.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="StartTangent" command="SetStartTangent" number_of_elements="3"
        default_values="0 0 0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Curve"
            value="2" />
        </Hints>
        <Documentation>
          The tangent at the first point of every line. Zero takes that of Spline.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="EndTangent" command="SetEndTangent" number_of_elements="3"
        default_values="0 0 0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Curve"
            value="2" />
        </Hints>
        <Documentation>
          The tangent at the last point of every line. Zero takes that of Spline.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="SectionLength" command="SetSectionLength" number_of_elements="1"
        default_values="0">
        <Documentation>
          The longest arc of a section. The input's points always stay. 0 cuts only as far as curves
          and twists need it.
        </Documentation>
      </DoubleVectorProperty>

      <StringVectorProperty name="Radius" command="SelectRadius" number_of_elements="5"
        element_types="0 0 0 0 2" default_values="Automatic;0;0;0;Automatic"
        default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" none_string="Automatic" input_domain_name="scalars">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          A point or cell array. Automatic takes RadiusRange if that is set, else an array with
          "radius" in its name, else a fiftieth of the lines' diagonal.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="RadiusRange" command="SetRadiusRange" number_of_elements="2"
        default_values="0 0">
        <Documentation>
          The radius at the start and at the end of every line, while Radius is Automatic.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="RadiusScale" command="SetRadiusScale" number_of_elements="1"
        default_values="1">
        <Documentation>
          A factor on the radius, such as 0.5 for an array of diameters.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="RadiusInterpolation" command="SetRadiusInterpolation"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Arc Length" />
          <Entry value="1" text="Parameter" />
        </EnumerationDomain>
        <Documentation>
          What the radius is linear in. By the curve's parameter, it depends on the tangents.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Contour" command="SetContour" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Circle" />
          <Entry value="1" text="Ellipse" />
          <Entry value="2" text="Polygon" />
        </EnumerationDomain>
        <Documentation>
          The shape across a line.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="EllipseRatio" command="SetEllipseRatio" number_of_elements="1"
        default_values="0.5">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Contour"
            value="1" />
        </Hints>
        <Documentation>
          The ellipse's short axis over its long one, which is the radius.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="EndEllipseRatio" command="SetEndEllipseRatio"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Contour"
            value="1" />
        </Hints>
        <Documentation>
          The ratio at the end of every line; 0 keeps EllipseRatio. A change needs the method
          Droplets.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ContourPoints" command="AddContourPoint"
        clean_command="RemoveAllContourPoints" repeat_command="1"
        number_of_elements_per_command="2" number_of_elements="8"
        default_values="1 1 -1 1 -1 -1 1 -1">
        <Hints>
          <ShowComponentLabels>
            <ComponentLabel component="0" label="X" />
            <ComponentLabel component="1" label="Y" />
          </ShowComponentLabels>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Contour"
            value="2" />
        </Hints>
        <Documentation>
          The corners of any closed polygon, as x and y in radii.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="EndContourPoints" command="AddEndContourPoint"
        clean_command="RemoveAllEndContourPoints" repeat_command="1"
        number_of_elements_per_command="2" number_of_elements="0" panel_visibility="advanced">
        <Hints>
          <ShowComponentLabels>
            <ComponentLabel component="0" label="X" />
            <ComponentLabel component="1" label="Y" />
          </ShowComponentLabels>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Contour"
            value="2" />
        </Hints>
        <Documentation>
          Where the corners are at the end of every line; empty keeps ContourPoints. A change needs
          the method Droplets.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ContourAngle" command="SetContourAngle" number_of_elements="1"
        default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Contour"
            value="0" inverse="1" />
        </Hints>
        <Documentation>
          Turns the contour, in degrees, right-handed about the line.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Twist" command="SetTwist" number_of_elements="1"
        default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Contour"
            value="0" inverse="1" />
        </Hints>
        <Documentation>
          The degrees by which the contour turns from the start to the end of every line, evenly in
          arc length. It needs the method Droplets.
        </Documentation>
      </DoubleVectorProperty>

      <StringVectorProperty name="Expression" command="SetExpression" number_of_elements="1"
        default_values="">
        <Documentation>
          Combines the lines, which are numbered from 0 as LineId shows: | is the union, &amp; the
          intersection and - the difference, as in (0 | 2..5) - 1. Empty is the union of all.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="Attenuation" command="SetAttenuation" number_of_elements="1"
        default_values="1">
        <Documentation>
          The attenuation for each unit of length.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Method" command="SetMethod" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Exact" />
          <Entry value="1" text="Droplets" />
        </EnumerationDomain>
        <Documentation>
          Exact finds where each ray enters and leaves the sections. Droplets projects samples on a
          grid, and also takes contours that twist or change their shape.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="DropletSpacing" command="SetDropletSpacing"
        number_of_elements="1" default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Method"
            value="1" />
        </Hints>
        <Documentation>
          The distance between samples. 0 takes the size of a pixel at the cylinders.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Exclusion" command="SetExclusion" number_of_elements="1"
        default_values="1" panel_visibility="advanced">
        <BooleanDomain name="bool" />
        <Documentation>
          Matter that lies in several sections counts once. Without this, it counts for each.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Lines">
        <Property name="Curve" />
        <Property name="Tangents" />
        <Property name="StartTangent" />
        <Property name="EndTangent" />
        <Property name="SectionLength" />
      </PropertyGroup>
      <PropertyGroup label="Cross Section">
        <Property name="Radius" />
        <Property name="RadiusRange" />
        <Property name="RadiusScale" />
        <Property name="RadiusInterpolation" />
        <Property name="Contour" />
        <Property name="EllipseRatio" />
        <Property name="EndEllipseRatio" />
        <Property name="ContourPoints" />
        <Property name="EndContourPoints" />
        <Property name="ContourAngle" />
        <Property name="Twist" />
      </PropertyGroup>
      <PropertyGroup label="Matter">
        <Property name="Expression" />
        <Property name="Attenuation" />
        <Property name="Method" />
        <Property name="DropletSpacing" />
        <Property name="Exclusion" />
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
