orders:
  currency: EUR
  max-quantity: 100
logging:
  service: orders
beanboot:
  autoconfigure:
    # The workspace has these clients installed for its tests. This service has no use for them.
    exclude: [aws-s3, aws-sns, aws-sqs]
