orders:
  currency: EUR
  max-quantity: 100
logging:
  service: orders
powertools:
  service-name: orders
  trace.enabled: true
beanboot:
  main.lazy-initialization: true
  autoconfigure:
    # The workspace has these libraries installed for its tests. This service has no use for them.
    exclude: [aws-s3, aws-sns, aws-sqs, powertools-idempotency, powertools-logger]
