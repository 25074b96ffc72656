"""Times phased-array-modeling on the cylinder of benches/arrays.rs, on one thread."""

import time

import numpy as np
import phased_array as pa

cylinder = pa.create_cylindrical_array(64, 16, radius=0.25 / np.sin(np.pi / 64), height=7.5)
theta, phi = np.meshgrid(np.radians(np.arange(181)), np.radians(np.arange(361)), indexing="ij")
weights = pa.steering_vector(2 * np.pi, cylinder.x, cylinder.y, 80, 20, z=cylinder.z)

start = time.process_time()
pa.array_factor_conformal(theta, phi, cylinder, weights, 2 * np.pi)
seconds = time.process_time() - start
print(f"phased-array-modeling, a 1024-element cylinder on a 1° sphere: {seconds:.2f} s")
