<PAMDataset>
  <PAMRasterBand band="1">
    <Metadata>
      <MDI key="STATISTICS_MAXIMUM">650</MDI>
      <MDI key="STATISTICS_MEAN">641.189453125</MDI>
      <MDI key="STATISTICS_MINIMUM">632.37890625</MDI>
      <MDI key="STATISTICS_STDDEV">5.7678635121642</MDI>
      <MDI key="STATISTICS_VALID_PERCENT">100</MDI>
    </Metadata>
  </PAMRasterBand>
</PAMDataset>
