<?xml version = '1.0'?>
<OutboundData DatasetName="PUB_DailyDispatchInstrD4" Date="2026-11-03">
  <PUB_DailyDispatchInstrD4 EffTime="2026-11-03T10:00:00" ResourceName="GU_1" InstructionCode="MWOF" DispatchInstructionMW="160"/>
</OutboundData>
