<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="BezierVolume" label="Bezier Volume" class="vtkCellRayBezierVolume">
      <Documentation short_help="Turn an image into a continuous cubic field.">
        Convolves an image with a smooth kernel. The result is a continuous cubic field on six
        tetrahedra a voxel, which Exact Volume and Radiograph draw. Use ValueRange on a large image.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="1">
          <DataType value="vtkImageData" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" optional="1" />
        <Documentation>
          An image with at least two samples along each axis.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Scalars" command="SelectScalars" number_of_elements="5"
        element_types="0 0 0 0 2" default_values=";0;0;0;" default_values_delimiter=";">
        <CellRayArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </CellRayArrayListDomain>
        <Documentation>
          The array to convolve. Of a vector, the magnitude. Cell data is taken as samples at the
          centres of the voxels.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Kernel" command="SetKernel" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="B-Spline" />
          <Entry value="1" text="Catmull-Rom" />
          <Entry value="2" text="Mitchell-Netravali" />
          <Entry value="3" text="Gaussian" />
          <Entry value="4" text="Windowed Sinc" />
        </EnumerationDomain>
        <Documentation>
          B-Spline and Gaussian smooth the data. Catmull-Rom and Windowed Sinc pass through the
          samples and keep more detail, but ring at sharp edges. Mitchell-Netravali lies between.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="MitchellB" label="Mitchell B" command="SetMitchellB"
        number_of_elements="1" default_values="0.3333333333333333">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Kernel"
            value="2" />
        </Hints>
        <Documentation>
          A larger B blurs more. Keep B + 2 C near 1.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="MitchellC" label="Mitchell C" command="SetMitchellC"
        number_of_elements="1" default_values="0.3333333333333333">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Kernel"
            value="2" />
        </Hints>
        <Documentation>
          A larger C sharpens and rings more. Keep B + 2 C near 1.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="StandardDeviation" command="SetStandardDeviation"
        number_of_elements="1" default_values="0.6">
        <DoubleRangeDomain name="range" min="0.25" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Kernel"
            value="3" />
        </Hints>
        <Documentation>
          The Gaussian's standard deviation, in samples along each axis. It is fitted best from 0.5
          to a third of KernelRadius.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="KernelRadius" command="SetKernelRadius" number_of_elements="1"
        default_values="3">
        <IntRangeDomain name="range" min="1" max="3" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Kernel"
            values="3 4" />
        </Hints>
        <Documentation>
          How many samples the kernel reaches to each side: 3 covers 6 x 6 x 6 voxels. It is also
          the number of the sinc's lobes.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ValueRange" command="SetValueRange" number_of_elements="2"
        default_values="-1e299 1e299">
        <Documentation>
          Tetrahedra are kept where the field can reach these values; for one isosurface, give its
          value twice. The default keeps all, at about 700 bytes a voxel, and is refused past
          16 million tetrahedra.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="OutputCells" command="SetOutputCells" number_of_elements="1"
        default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Coefficients" />
          <Entry value="1" text="Bezier" />
        </EnumerationDomain>
        <Documentation>
          Coefficients makes linear tetrahedra, with the cell arrays NAME and NAME_bernstein. Bezier
          makes Bezier tetrahedra, which ParaView's own filters can evaluate.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="CellRay" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
