package dev.warren.system.amqp;

/** The class and method ids that the tests send or expect. */
enum Method {
  NONE(0, 0),
  CONNECTION_START(10, 10),
  CONNECTION_START_OK(10, 11),
  CONNECTION_TUNE(10, 30),
  CONNECTION_TUNE_OK(10, 31),
  CONNECTION_OPEN(10, 40),
  CONNECTION_OPEN_OK(10, 41),
  CONNECTION_CLOSE(10, 50),
  CONNECTION_CLOSE_OK(10, 51),
  CHANNEL_OPEN(20, 10),
  CHANNEL_OPEN_OK(20, 11),
  CHANNEL_FLOW(20, 20),
  CHANNEL_FLOW_OK(20, 21),
  CHANNEL_CLOSE(20, 40),
  CHANNEL_CLOSE_OK(20, 41),
  ACCESS_REQUEST(30, 10),
  ACCESS_REQUEST_OK(30, 11),
  EXCHANGE_DECLARE(40, 10),
  EXCHANGE_DELETE(40, 20),
  EXCHANGE_BIND(40, 30),
  EXCHANGE_UNBIND(40, 40),
  QUEUE_DECLARE(50, 10),
  QUEUE_BIND(50, 20),
  QUEUE_PURGE(50, 30),
  QUEUE_DELETE(50, 40),
  QUEUE_UNBIND(50, 50),
  BASIC_QOS(60, 10),
  BASIC_QOS_OK(60, 11),
  BASIC_CONSUME(60, 20),
  BASIC_CONSUME_OK(60, 21),
  BASIC_CANCEL(60, 30),
  BASIC_CANCEL_OK(60, 31),
  BASIC_PUBLISH(60, 40),
  BASIC_DELIVER(60, 60),
  BASIC_GET(60, 70),
  BASIC_GET_OK(60, 71),
  BASIC_ACK(60, 80),
  BASIC_REJECT(60, 90),
  BASIC_RECOVER_ASYNC(60, 100),
  BASIC_RECOVER(60, 110),
  BASIC_NACK(60, 120),
  CONFIRM_SELECT(85, 10),
  TX_SELECT(90, 10),
  TX_COMMIT(90, 20),
  TX_ROLLBACK(90, 30);

  final int classId;
  final int methodId;

  Method(int classId, int methodId) {
    this.classId = classId;
    this.methodId = methodId;
  }

  /** The start of this method's frame payload. */
  Bytes with() {
    return new Bytes().int16(classId).int16(methodId);
  }
}
