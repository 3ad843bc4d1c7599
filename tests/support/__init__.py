"""What tests share: builders of small inputs, mocks of the services, and running servers."""
