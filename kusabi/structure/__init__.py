"""What was measured in the rock: attitudes, joints and traces."""
