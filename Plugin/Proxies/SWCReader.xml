<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="SWCReader" label="SWC Reader" class="vtkCellRaySWCReader">
      <Documentation short_help="Read a tree of vessels or neurites from an SWC file.">
        Gives a polyline from each root or fork to the next fork or tip, with the point arrays
        Radius, Type and Id. Generalized Cylinders makes matter of them.
      </Documentation>

      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
        panel_visibility="never">
        <FileListDomain name="files" />
        <Documentation>
          A table with a row for each node: id, type, x, y, z, radius and parent.
        </Documentation>
      </StringVectorProperty>
      <Hints>
        <ReaderFactory extensions="swc SWC" file_description="SWC Trees" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
