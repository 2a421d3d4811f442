package com.example.orders;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.testcluster.WarrenTest;
import org.junit.jupiter.api.Test;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.annotation.DirtiesContext;

@WarrenTest(definitions = "orders.json", uriProperty = "spring.rabbitmq.addresses")
@SpringBootTest
@DirtiesContext // The context must not outlive the node that it is connected to.
class BillingTest {
  @Autowired RabbitTemplate rabbit;

  @Test
  void onlyNewOrdersAreBilled() {
    rabbit.convertAndSend("orders", "order.cancelled.eu", "order 1");
    rabbit.convertAndSend("orders", "order.created.eu", "order 2");

    assertThat(rabbit.receiveAndConvert("invoices", 30_000)).isEqualTo("invoice for order 2");
  }
}
