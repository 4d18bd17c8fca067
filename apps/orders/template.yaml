AWSTemplateFormatVersion: '2010-09-09'
Transform: AWS::Serverless-2016-10-31
Description: The orders service. Run `beanboot build src/handlers.ts` first. This template has not been run on AWS.

Globals:
  Function:
    CodeUri: dist/
    Runtime: nodejs24.x
    Architectures: [arm64]
    MemorySize: 512
    Timeout: 15
    Tracing: Active
    LoggingConfig:
      LogFormat: JSON
    Environment:
      Variables:
        ORDERS_TABLE:
          Ref: Table
        # All the attempts of a call fit in the function's timeout.
        AWS_REQUEST_TIMEOUT: 3s
        AWS_MAX_ATTEMPTS: '4'

Resources:
  Table:
    Type: AWS::DynamoDB::Table
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - { AttributeName: id, AttributeType: S }
      KeySchema:
        - { AttributeName: id, KeyType: HASH }
      StreamSpecification:
        StreamViewType: KEYS_ONLY

  DeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      MessageRetentionPeriod: 1209600

  Queue:
    Type: AWS::SQS::Queue
    Properties:
      VisibilityTimeout: 90 # Six times the function's timeout.
      RedrivePolicy:
        maxReceiveCount: 5
        deadLetterTargetArn:
          Fn::GetAtt: [DeadLetters, Arn]

  Stream:
    Type: AWS::Kinesis::Stream
    Properties:
      ShardCount: 1

  # Of a stream's failed batch, a queue would be told only where it was. A bucket gets the records themselves.
  FailedBatches:
    Type: AWS::S3::Bucket

  HttpFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.http
      Policies:
        - DynamoDBCrudPolicy: { TableName: { Ref: Table } }
      Events:
        Api:
          Type: HttpApi
          Properties:
            ApiId: { Ref: Api }

  Api:
    Type: AWS::Serverless::HttpApi
    Properties:
      Auth:
        EnableIamAuthorizer: true
        DefaultAuthorizer: AWS_IAM

  ReceiptsFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.receipts
      Policies:
        - DynamoDBReadPolicy: { TableName: { Ref: Table } }
      FunctionUrlConfig:
        AuthType: AWS_IAM
        InvokeMode: RESPONSE_STREAM

  QueueFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.queue
      Policies:
        - DynamoDBCrudPolicy: { TableName: { Ref: Table } }
      Events:
        Messages:
          Type: SQS
          Properties:
            Queue:
              Fn::GetAtt: [Queue, Arn]
            FunctionResponseTypes: [ReportBatchItemFailures]

  StreamFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.stream
      Policies:
        - DynamoDBCrudPolicy: { TableName: { Ref: Table } }
      Events:
        Records:
          Type: Kinesis
          Properties:
            Stream:
              Fn::GetAtt: [Stream, Arn]
            StartingPosition: TRIM_HORIZON
            FunctionResponseTypes: [ReportBatchItemFailures]
            # A record that can never succeed would otherwise hold up its shard until it expires.
            MaximumRetryAttempts: 5
            # Splits the batch until that record is alone, so that those after it are not given up with it.
            BisectBatchOnFunctionError: true
            DestinationConfig:
              OnFailure:
                Type: S3
                Destination:
                  Fn::GetAtt: [FailedBatches, Arn]

  AuditFunction:
    Type: AWS::Serverless::Function
    Properties:
      Handler: handlers.audit
      Events:
        Changes:
          Type: DynamoDB
          Properties:
            Stream:
              Fn::GetAtt: [Table, StreamArn]
            StartingPosition: TRIM_HORIZON
            FunctionResponseTypes: [ReportBatchItemFailures]
            MaximumRetryAttempts: 5
            BisectBatchOnFunctionError: true
            DestinationConfig:
              OnFailure:
                Type: S3
                Destination:
                  Fn::GetAtt: [FailedBatches, Arn]

Outputs:
  Url:
    Value:
      Fn::Sub: https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}/orders
  QueueUrl:
    Value: { Ref: Queue }
