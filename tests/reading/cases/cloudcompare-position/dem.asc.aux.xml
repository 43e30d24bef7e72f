<PAMDataset>
  <PAMRasterBand band="1">
    <Metadata>
      <MDI key="STATISTICS_MAXIMUM">200</MDI>
      <MDI key="STATISTICS_MEAN">197.06325</MDI>
      <MDI key="STATISTICS_MINIMUM">194.126</MDI>
      <MDI key="STATISTICS_STDDEV">1.9227178517661</MDI>
      <MDI key="STATISTICS_VALID_PERCENT">100</MDI>
    </Metadata>
  </PAMRasterBand>
</PAMDataset>
